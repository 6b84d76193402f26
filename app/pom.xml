<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.bursar</groupId>
    <artifactId>bursar</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>app</artifactId>
  <description>Main class, command line, packaging, end-to-end tests and the benchmark.</description>

  <dependencies>
    <dependency>
      <groupId>dev.bursar</groupId>
      <artifactId>axonserver</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.bursar</groupId>
      <artifactId>command-side</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.bursar</groupId>
      <artifactId>query-side</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.bursar</groupId>
      <artifactId>gateway-edge</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.bursar</groupId>
      <artifactId>control-plane</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>${picocli.version}</version>
    </dependency>
    <dependency>
      <groupId>com.openai</groupId>
      <artifactId>openai-java</artifactId>
      <version>${openai.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>${archunit.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>bursar</finalName>
    <plugins>
      <plugin>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
