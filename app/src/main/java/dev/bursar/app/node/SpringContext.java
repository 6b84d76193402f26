package dev.bursar.app.node;

import dev.bursar.kernel.node.Role;
import java.util.List;
import java.util.Map;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.StandardEnvironment;

/** Starts the Spring context from what the node has already opened, and from nothing in its surroundings. */
final class SpringContext {
    private SpringContext() {}

    static ConfigurableApplicationContext start(Settings settings, List<Object> beans) {
        SpringApplication application = new SpringApplication(NodeWiring.class);
        application.setWebApplicationType(
                settings.roles().include(Role.CONTROL) ? WebApplicationType.SERVLET : WebApplicationType.NONE);
        application.setEnvironment(environment(settings));
        application.setRegisterShutdownHook(false);
        application.addInitializers(context -> beans.forEach(bean ->
                context.getBeanFactory().registerSingleton(bean.getClass().getName(), bean)));
        return application.run();
    }

    /** Spring would otherwise obey SERVER_PORT, DEBUG and the like, and an application.properties in the working folder. */
    private static ConfigurableEnvironment environment(Settings settings) {
        StandardEnvironment environment = new StandardEnvironment();
        MutablePropertySources sources = environment.getPropertySources();
        sources.remove(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME);
        sources.addFirst(new MapPropertySource(
                "flags",
                Map.of(
                        "spring.config.location", "classpath:bursar.properties",
                        "server.address", settings.address().getHostAddress(),
                        "server.port", settings.adminPort())));
        return environment;
    }
}
