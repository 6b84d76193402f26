package dev.bursar.control.model;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.OperatorOnly;
import dev.bursar.control.access.Principal.Operator;
import dev.bursar.control.credential.ProviderNames;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.Flattened;
import dev.bursar.control.input.InputChecks;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Paging;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialQuery.GetCredential;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.plan.CatalogueEntryId;
import dev.bursar.kernel.plan.CatalogueEntrySettings;
import dev.bursar.kernel.plan.CatalogueEntryView;
import dev.bursar.kernel.plan.PlatformCommand.AddCatalogueEntry;
import dev.bursar.kernel.plan.PlatformCommand.RemoveCatalogueEntry;
import dev.bursar.kernel.plan.PlatformCommand.UpdateCatalogueEntry;
import dev.bursar.kernel.plan.PlatformQuery.GetCatalogueEntry;
import dev.bursar.kernel.plan.PlatformQuery.GetCatalogueEntryByName;
import dev.bursar.kernel.plan.PlatformQuery.ListCatalogueEntries;
import dev.bursar.kernel.tenant.TenantId;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The models that the operator offers to all tenants. */
@RestController
@RequestMapping("/v1/operator/models")
record CatalogueController(Commands commands, Queries queries, ProviderNames providerNames) {
    record Create(
            @Text(TextForm.MODEL_NAME) String name,
            @Text(TextForm.MODEL_NAME) String upstreamModel,
            Options options) implements JsonBody {}

    record Change(
            @Text(TextForm.MODEL_NAME) @Nullable String name,
            @Text(TextForm.MODEL_NAME) @Nullable String upstreamModel,
            Options options)
            implements JsonBody {}

    record Options(
            @Nullable String provider,
            Edit<String> credentialId,
            @Range(min = 1) Edit<Integer> maxOutputTokens,
            Edit<PricingBody> pricing,
            @Nullable Boolean platformEligible,
            @Nullable Boolean byokVisible,
            @Nullable Boolean deprecated)
            implements Flattened {}

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @OperatorOnly
    CatalogueEntryView create(Operator operator, Create body) {
        CatalogueEntryId id = CatalogueEntryId.random();
        CatalogueEntrySettings blank = new CatalogueEntrySettings(
                "", "", "", null, null, null, body.options().credentialId().value() != null, true, false);
        commands.send(new AddCatalogueEntry(
                operator.stamp(TenantId.PLATFORM),
                id,
                applied(blank, body.name(), body.upstreamModel(), body.options())));
        return get(id);
    }

    @GetMapping
    @OperatorOnly
    Page<CatalogueEntryView> list(Paging query) {
        return queries.ask(new ListCatalogueEntries(query.page()));
    }

    @GetMapping("/{id}")
    @OperatorOnly
    CatalogueEntryView get(@PathVariable CatalogueEntryId id) {
        return queries.ask(new GetCatalogueEntry(id));
    }

    @PatchMapping("/{id}")
    @OperatorOnly
    CatalogueEntryView change(Operator operator, @PathVariable CatalogueEntryId id, IfMatch ifMatch, Change body) {
        ifMatch.edit(
                () -> get(id),
                entry -> commands.send(new UpdateCatalogueEntry(
                        operator.stamp(TenantId.PLATFORM),
                        id,
                        entry.version(),
                        applied(
                                entry.settings(),
                                requireNonNullElse(body.name(), entry.settings().name()),
                                requireNonNullElse(
                                        body.upstreamModel(), entry.settings().upstreamModel()),
                                body.options()))));
        return get(id);
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @OperatorOnly
    void delete(Operator operator, @PathVariable CatalogueEntryId id, IfMatch ifMatch) {
        ifMatch.edit(
                () -> get(id),
                entry -> commands.send(
                        new RemoveCatalogueEntry(operator.stamp(TenantId.PLATFORM), id, entry.version())));
    }

    private CatalogueEntrySettings applied(
            CatalogueEntrySettings current, String name, String upstreamModel, Options options) {
        if (!name.equals(current.name())
                && (name.equals(ModelNames.DEMO)
                        || queries.find(new GetCatalogueEntryByName(name)).isPresent())) {
            throw InputChecks.taken("name");
        }
        CredentialId credentialId =
                options.credentialId().map(CredentialId::new).applyTo(current.credentialId());
        boolean eligible = requireNonNullElse(options.platformEligible(), current.platformEligible());
        if (eligible && credentialId == null) {
            throw Refusal.invalid("credential_id", "is required for a model that is platform_eligible");
        }
        return new CatalogueEntrySettings(
                name,
                providerOf(current, credentialId, options),
                upstreamModel,
                credentialId,
                options.maxOutputTokens().applyTo(current.maxOutputTokens()),
                options.pricing().map(PricingBody::toModelPricing).applyTo(current.pricing()),
                eligible,
                requireNonNullElse(options.byokVisible(), current.byokVisible()),
                requireNonNullElse(options.deprecated(), current.deprecated()));
    }

    private String providerOf(CatalogueEntrySettings current, @Nullable CredentialId credentialId, Options options) {
        String named = options.provider() == null ? null : providerNames.of("provider", options.provider());
        if (credentialId == null) {
            if (named == null && current.provider().isEmpty()) {
                throw Refusal.invalid("provider", "or credential_id is required");
            }
            return requireNonNullElse(named, current.provider());
        }
        CredentialView credential = queries.find(new GetCredential(TenantId.PLATFORM, credentialId))
                .filter(found ->
                        found.status() != CredentialView.Status.REVOKED || credentialId.equals(current.credentialId()))
                .orElseThrow(() -> Refusal.unknown("credential_id", "platform credential"));
        if (named != null && !named.equals(credential.provider())) {
            throw Refusal.invalid("provider", "must be the credential's, " + credential.provider());
        }
        return credential.provider();
    }
}
