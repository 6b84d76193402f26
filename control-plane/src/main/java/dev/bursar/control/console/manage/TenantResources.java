package dev.bursar.control.console.manage;

import dev.bursar.control.console.api.Url;
import dev.bursar.control.console.form.Field;
import dev.bursar.control.console.form.Options;
import dev.bursar.control.console.form.Plain;
import dev.bursar.control.console.page.Visitor;
import dev.bursar.control.console.report.Meters;
import dev.bursar.control.console.resource.Operation;
import dev.bursar.control.console.resource.Resource;
import dev.bursar.control.console.view.Block;
import dev.bursar.control.console.view.Block.Section;
import dev.bursar.control.tenant.TermsReports;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.notification.NotificationType;
import dev.bursar.kernel.plan.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A tenant's own settings. */
final class TenantResources {
    private TenantResources() {}

    static Resource settings() {
        String route = "/v1/tenant";
        return Resource.single(
                        "tenant", route, "name", "id", "alert_emails", "expire_stale_keys", "capture_content_days")
                .with(
                        Operation.edit(
                                route,
                                List.of(
                                        Field.of("alert_emails", Plain.LIST),
                                        Field.toggle("expire_stale_keys", false),
                                        Field.number("capture_content_days").required())),
                        Operation.of("use-own-keys", Operation.Style.ASK, "PUT", route + "/mode", List.of())
                                .giving("mode", Mode.BYOK)
                                .onlyIf("mode", "trial", "platform", "disabled"),
                        Operation.of("disable", Operation.Style.DANGER, "PUT", route + "/mode", List.of())
                                .giving("mode", Mode.DISABLED)
                                .onlyIf("mode", "trial", "platform", "byok"))
                .showing((visitor, view) -> List.of(
                        plan(visitor, Url.of(route + "/plan")), storage(visitor, Url.of(route + "/stored-responses"))));
    }

    private static Block storage(Visitor visitor, Url report) {
        return Section.of(
                visitor.text("section.stored_responses"),
                visitor.cells().facts(visitor.api().read(report), List.of("used_bytes", "limit_bytes")));
    }

    static Resource webhooks(String prefix) {
        Options types = Options.names(
                Stream.of(NotificationType.values()).map(WireName::wireName).toList());
        return Resource.list(prefix + "/webhooks", "name", "origin", "types", "enabled")
                .editable(List.of(
                        Common.NAME,
                        Field.text("url").required().with(Field.Trait.ONLY_NEW).with(Field.Trait.SECRET),
                        Field.someOf("types", types),
                        Field.toggle("enabled", true)))
                .deletable()
                .showing(Common.related(null));
    }

    static Block plan(Visitor visitor, Url report) {
        TermsReports.Report terms = visitor.api().read(report, TermsReports.Report.class);
        List<Block> blocks = new ArrayList<>(Meters.ofPlan(visitor, terms));
        blocks.add(visitor.cells()
                .facts(
                        Json.API.valueToTree(terms),
                        List.of(
                                "mode",
                                "plan_name",
                                "subscription_status",
                                "subscription_valid_until",
                                "entitlements",
                                "allowed_byok_providers",
                                "overrides")));
        return new Section(visitor.texts().label("plan"), List.of(), blocks);
    }
}
