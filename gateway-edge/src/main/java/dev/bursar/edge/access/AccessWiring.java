package dev.bursar.edge.access;

import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.provider.GuardedWeb;
import dev.bursar.edge.server.Capacity;
import dev.bursar.kernel.incident.Denials;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.web.ClientAddresses;
import java.time.Clock;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** How callers are identified. Each step has threads of its own, so that a flood at one delays no other. */
@Configuration(proxyBeanMethods = false)
public class AccessWiring {
    @Bean
    TenantFinder tenantFinder(Queries queries, ChangeFeed changes) {
        TenantFinder finder = new TenantFinder(queries, changes);
        changes.subscribe(finder);
        return finder;
    }

    @Bean
    Lookups signatureChecks() {
        return new Lookups("edge-signature", 2);
    }

    @Bean
    Lookups authenticationReads() {
        return Lookups.withPriority("edge-authenticate", 3);
    }

    @Bean
    Directory directory(
            Queries queries,
            ChangeFeed changes,
            TenantFinder finder,
            @Qualifier("authenticationReads") Lookups authentication,
            Lookups lookups,
            Catalogue catalogue,
            Clock clock) {
        Directory directory = new Directory(queries, changes, finder, authentication, lookups, catalogue, clock);
        changes.subscribe(directory);
        return directory;
    }

    @Bean
    TokenSignatures tokenSignatures(GuardedWeb web, @Qualifier("signatureChecks") Lookups pool, Clock clock) {
        return new TokenSignatures(new KeySets(web, clock), pool);
    }

    @Bean
    TokenRights tokenRights(Queries queries, PersonalData people) {
        return new TokenRights(queries, people);
    }

    @Bean
    Authenticator authenticator(
            Directory directory,
            TenantFinder finder,
            TokenSignatures signatures,
            @Qualifier("authenticationReads") Lookups reads,
            TokenRights rights,
            Denials denials,
            Clock clock) {
        TokenChecks tokens =
                new TokenChecks(directory, finder, signatures, reads, rights, new TokenDenials(denials, clock), clock);
        return new Authenticator(directory, tokens, denials, clock);
    }

    @Bean
    Admission admission(
            Authenticator authenticator,
            Directory directory,
            Denials denials,
            Capacity capacity,
            Variables variables,
            Clock clock) {
        return new Admission(
                authenticator,
                new FailedAuthentications(capacity.maxRequests(), clock),
                directory,
                denials,
                new ClientAddresses(variables),
                clock);
    }
}
