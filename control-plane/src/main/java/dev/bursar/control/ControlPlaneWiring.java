package dev.bursar.control;

import dev.bursar.control.access.AccessInterceptor;
import dev.bursar.control.access.Authentication;
import dev.bursar.control.idempotency.IdempotencyFilter;
import dev.bursar.control.idempotency.IdempotentRequests;
import dev.bursar.control.input.InputResolver;
import dev.bursar.control.web.ContextResolver;
import dev.bursar.control.web.DryRunFilter;
import dev.bursar.control.web.FairShareFilter;
import dev.bursar.control.web.Problems;
import dev.bursar.control.web.ResponseFilter;
import dev.bursar.kernel.access.Gatekeeper;
import dev.bursar.kernel.audit.Origins;
import dev.bursar.kernel.incident.Denials;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.node.OperatorKey;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.secret.Documents;
import dev.bursar.kernel.web.ClientAddresses;
import jakarta.servlet.Filter;
import java.time.Clock;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.tomcat.TomcatConnectorCustomizer;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.http.MediaType;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.filter.UrlHandlerFilter;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.config.annotation.ContentNegotiationConfigurer;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import tools.jackson.databind.json.JsonMapper;

@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication
@ComponentScan
public class ControlPlaneWiring implements WebMvcConfigurer {
    private final Authentication authentication;
    private final Queries queries;

    /** Tomcat makes the filters as it starts. The ports are lazy, so that the rest of the node is not made under its class loader. */
    public ControlPlaneWiring(
            OperatorKey operatorKey,
            @Lazy Gatekeeper gatekeeper,
            @Lazy Denials denials,
            ObjectProvider<Origins> origins,
            Variables variables,
            Queries queries,
            Clock clock) {
        this.queries = queries;
        this.authentication = new Authentication(
                operatorKey,
                gatekeeper,
                denials,
                new ClientAddresses(variables),
                SingletonSupplier.of(origins::getObject),
                new FairShareFilter(),
                clock);
    }

    @Bean
    Authentication authentication() {
        return authentication;
    }

    @Bean
    JsonMapper jsonMapper() {
        return Json.API;
    }

    /** A trace's id can have a slash. */
    @Bean
    TomcatConnectorCustomizer encodedSlashes() {
        return connector -> connector.setEncodedSolidusHandling("passthrough");
    }

    @Bean
    FilterRegistrationBean<Filter> responseFilter() {
        return filter(0, new ResponseFilter());
    }

    @Bean
    FilterRegistrationBean<Filter> trailingSlashFilter() {
        return filter(
                1, UrlHandlerFilter.trailingSlashHandler("/**").wrapRequest().build());
    }

    @Bean
    FilterRegistrationBean<Filter> dryRunFilter() {
        return filter(2, new DryRunFilter());
    }

    @Bean
    FilterRegistrationBean<Filter> fairShareFilter() {
        return filter(3, authentication.turns());
    }

    @Bean
    FilterRegistrationBean<Filter> idempotencyFilter(JdbcClient jdbc, @Lazy Documents documents, Clock clock) {
        return filter(4, new IdempotencyFilter(authentication, new IdempotentRequests(jdbc, documents, clock)));
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        // The console has its own sign-in, and then calls the API's routes through this same check.
        registry.addInterceptor(new AccessInterceptor(authentication, queries))
                .excludePathPatterns("/", "/console/**", "/docs/**");
    }

    @Override
    public void addArgumentResolvers(List<HandlerMethodArgumentResolver> resolvers) {
        resolvers.add(new InputResolver());
        resolvers.add(new ContextResolver(authentication));
    }

    @Override
    public void configureHandlerExceptionResolvers(List<HandlerExceptionResolver> resolvers) {
        resolvers.add(new Problems(authentication));
    }

    /** A write must not be done and then go unreported because of its Accept header. */
    @Override
    public void configureContentNegotiation(ContentNegotiationConfigurer negotiation) {
        negotiation.ignoreAcceptHeader(true).defaultContentType(MediaType.APPLICATION_JSON);
    }

    private static FilterRegistrationBean<Filter> filter(int order, Filter filter) {
        FilterRegistrationBean<Filter> registration = new FilterRegistrationBean<>(filter);
        registration.setOrder(order);
        return registration;
    }
}
