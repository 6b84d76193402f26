<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder class="dev.bursar.app.LogLines"/>
  </appender>

  <appender name="log" class="dev.bursar.app.LoopSafeAppender">
    <queueSize>1024</queueSize>
    <neverBlock>true</neverBlock>
    <appender-ref ref="stderr"/>
  </appender>

  <logger name="dev.bursar" level="INFO"/>
  <logger name="dev.bursar.requests" level="${bursar.requests.level:-INFO}"/>

  <!-- These log failures that they also hand to Bursar, which reports each once. -->
  <logger name="org.springframework.boot.SpringApplication" level="OFF"/>
  <logger name="org.springframework.boot.diagnostics" level="OFF"/>
  <logger name="org.springframework.context.annotation.AnnotationConfigApplicationContext" level="ERROR"/>
  <logger name="org.springframework.boot.web.server.servlet.context" level="ERROR"/>
  <logger name="org.springframework.boot.tomcat.servlet.DeferredServletContainerInitializers" level="OFF"/>
  <logger name="com.github.benmanes.caffeine" level="OFF"/>
  <logger name="io.modelcontextprotocol" level="OFF"/>
  <logger name="com.networknt" level="OFF"/>
  <logger name="com.azure" level="OFF"/>
  <logger name="com.microsoft.aad" level="OFF"/>
  <logger name="reactor.netty.http.client" level="ERROR"/>
  <!-- It would log the line and headers of a request that it cannot read, and so its key. -->
  <logger name="reactor.netty.http.server" level="ERROR"/>
  <logger name="org.springframework.web.servlet.PageNotFound" level="ERROR"/>
  <!-- It would log each malformed trace header that a client sends. -->
  <logger name="io.opentelemetry.api" level="OFF"/>
  <!-- It takes any thread that a request has started for a leak, although the process is ending. -->
  <logger name="org.apache.catalina.loader" level="ERROR"/>

  <root level="WARN">
    <appender-ref ref="log"/>
  </root>
</configuration>
