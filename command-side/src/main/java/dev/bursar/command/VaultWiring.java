package dev.bursar.command;

import dev.bursar.command.masterkey.KeyHolding;
import dev.bursar.command.masterkey.Rewrapping;
import dev.bursar.command.reference.FetchedSecrets;
import dev.bursar.command.vault.DataKeys;
import dev.bursar.command.vault.KeyRing;
import dev.bursar.command.vault.Vault;
import dev.bursar.command.vault.VaultAlarms;
import dev.bursar.command.vault.VaultAuditKey;
import dev.bursar.command.vault.VaultDocuments;
import dev.bursar.command.vault.VaultLinkedDocuments;
import dev.bursar.command.vault.VaultPersonalData;
import dev.bursar.command.vault.VaultSealingKey;
import dev.bursar.command.vendor.AwsAccount;
import dev.bursar.command.vendor.AwsSecretsManager;
import dev.bursar.command.vendor.AzureKeyVault;
import dev.bursar.command.vendor.HashiCorpVault;
import dev.bursar.kernel.audit.AuditKey;
import dev.bursar.kernel.audit.Origins;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.secret.SealingKey;
import dev.bursar.kernel.web.Web;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.function.SingletonSupplier;

/** Where secrets are kept, and the keys that they are under. */
@Configuration(proxyBeanMethods = false)
class VaultWiring {
    @Bean
    VaultAlarms vaultAlarms(Commands commands, MeterRegistry meters, Clock clock) {
        return new VaultAlarms(commands, meters, clock);
    }

    @Bean
    DataKeys dataKeys(JdbcClient jdbc, KeyRing masterKeys, VaultAlarms alarms) {
        return new DataKeys(jdbc, masterKeys, alarms);
    }

    @Bean
    Vault vault(JdbcClient jdbc, DataKeys dataKeys, VaultAlarms alarms) {
        return new Vault(jdbc, dataKeys, alarms);
    }

    @Bean
    VaultDocuments documents(JdbcClient jdbc, DataKeys dataKeys, Clock clock) {
        return new VaultDocuments(jdbc, dataKeys, clock);
    }

    @Bean
    VaultLinkedDocuments linkedDocuments(
            JdbcClient jdbc, TransactionTemplate transactions, DataKeys dataKeys, Clock clock) {
        return new VaultLinkedDocuments(jdbc, transactions, dataKeys, clock);
    }

    @Bean
    PersonalData personalData(JdbcClient jdbc, DataKeys dataKeys) {
        return new VaultPersonalData(jdbc, dataKeys);
    }

    @Bean
    SealingKey sealingKey(Vault vault) {
        return new VaultSealingKey(vault);
    }

    @Bean
    AuditKey auditKey(Vault vault) {
        return new VaultAuditKey(vault);
    }

    @Bean
    Origins origins(PersonalData people) {
        return new Origins(people);
    }

    @Bean
    KeyHolding keyHolding(JdbcClient jdbc, KeyRing ring) {
        return new KeyHolding(jdbc, ring);
    }

    @Bean
    Rewrapping rewrapping(
            JdbcClient jdbc,
            TransactionTemplate transactions,
            Commands commands,
            KeyRing ring,
            KeyHolding holding,
            DataKeys dataKeys,
            Clock clock) {
        return new Rewrapping(jdbc, transactions, commands, ring, holding, dataKeys, clock);
    }

    /** A vendor's classes are loaded only once a tenant uses them. */
    @Bean
    FetchedSecrets secretManagers(Variables variables, Web web, Vault vault, Clock clock) {
        SingletonSupplier<AwsAccount> aws = SingletonSupplier.of(() -> new AwsAccount(variables));
        return new FetchedSecrets(
                type -> switch (type) {
                    case AWS_SM -> new AwsSecretsManager(aws.obtain(), web);
                    case AZURE_KV -> new AzureKeyVault(variables, web);
                    case HASHICORP_VAULT -> new HashiCorpVault(variables, web);
                },
                vault,
                clock);
    }
}
