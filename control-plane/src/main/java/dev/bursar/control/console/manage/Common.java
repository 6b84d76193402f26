package dev.bursar.control.console.manage;

import dev.bursar.control.console.api.Url;
import dev.bursar.control.console.audit.TimelinePage;
import dev.bursar.control.console.form.Field;
import dev.bursar.control.console.form.Options;
import dev.bursar.control.console.form.Plain;
import dev.bursar.control.console.resource.Resource;
import dev.bursar.control.console.view.Block.Tabs;
import dev.bursar.control.console.view.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fields and panels that several resources have. */
final class Common {
    static final Options WORKSPACES = Options.listed("/v1/workspaces");
    static final Options MEMBERS = Options.listed("/v1/members");
    static final Options API_KEYS = Options.listed("/v1/api-keys");
    static final Field NAME = Field.text("name").required();
    static final Field WORKSPACE = Field.oneOf("workspace_id", WORKSPACES).fixed();
    static final Field MEMBER = Field.oneOf("member_id", MEMBERS).fixed();
    static final Field SLUG = Field.text("slug").fixed().more();
    static final Field WITH_REVOKED = Field.toggle("include_revoked", false);

    static final List<Field> CALL_DEFAULTS = List.of(
            Field.oneOf("defaults.config_id", Options.listed("/v1/configs")).more(),
            Field.toggle("defaults.allow_config_override", true).more(),
            Field.pairs("defaults.metadata").more());

    /** All of it, since the API replaces a model's prices whole. */
    static final List<Field> PRICING = Field.all(
            Stream.of("input", "output")
                    .map(unit -> Field.number("pricing." + unit + "_usd"))
                    .toList(),
            Stream.concat(
                            Stream.of(
                                            "cache_read",
                                            "cache_write",
                                            "cache_write_1h",
                                            "audio_input",
                                            "audio_output",
                                            "audio_cache_read",
                                            "image_input",
                                            "image_output",
                                            "characters",
                                            "per_image",
                                            "per_second",
                                            "per_web_search")
                                    .map(unit -> Field.number("pricing." + unit + "_usd")),
                            Stream.of(
                                    Field.of("pricing.tiers", Plain.JSON),
                                    Field.of("pricing.service_tiers", Plain.JSON),
                                    Field.of("pricing.allow_unpriced", Plain.LIST)))
                    .map(Field::more)
                    .toList());

    private Common() {}

    /** Links to what the reports have about a thing, as far as the visitor may see them. */
    static Resource.Panels related(@Nullable String usageFilter) {
        return (visitor, view) -> {
            String id = view.path("id").asString();
            List<Link> links = new ArrayList<>();
            if (usageFilter != null && visitor.api().mayRead(Url.of("/v1/usage"))) {
                links.add(Link.to(Url.of("/console/usage").with(usageFilter, id), visitor.text("page.usage")));
            }
            if (usageFilter != null && visitor.api().mayRead(Url.of("/v1/usage/records"))) {
                links.add(Link.to(Url.of("/console/requests").with(usageFilter, id), visitor.text("page.requests")));
            }
            Stream.of("audit/log", "operator/audit/log")
                    .filter(log -> visitor.api().mayRead(Url.of("/v1/" + log)))
                    .forEach(log -> links.add(Link.to(
                            Url.of("/console/" + log).with("resource_id", id), visitor.text("page.audit.log"))));
            if (id.startsWith("cred_") && TimelinePage.isOpenTo(visitor, id)) {
                links.add(Link.to(TimelinePage.urlOf(visitor, id), visitor.text("page.timeline")));
            }
            return links.isEmpty() ? List.of() : List.of(new Tabs(links));
        };
    }
}
