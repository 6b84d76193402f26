package dev.bursar.command.notification;

import dev.bursar.kernel.member.MemberId;
import dev.bursar.kernel.member.MemberQuery.GetMember;
import dev.bursar.kernel.member.MemberQuery.ListAdministrators;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.notification.Notifications.Channel;
import dev.bursar.kernel.notification.Notifications.Notification;
import dev.bursar.kernel.notification.WebhookQuery.ListWebhooks;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who gets a notification: the tenant's webhooks, its alert addresses, its owners and admins, and whoever it concerns. */
record Recipients(Queries queries) {
    record Also(@Nullable MemberId member, List<Alias> addresses) {
        static final Also NOBODY = new Also(null, List.of());
    }

    Map<String, Channel> of(Notification notification, Also also) {
        TenantId tenantId = notification.tenantId();
        Map<String, Channel> recipients = new LinkedHashMap<>();
        Page.all(page -> queries.ask(new ListWebhooks(tenantId, page)))
                .filter(webhook -> webhook.settings().wants(notification.type()))
                .forEach(webhook -> recipients.put(webhook.id().value(), Channel.WEBHOOK));
        if (notification.type().isOptIn()) {
            return recipients;
        }
        Stream<Alias> members = Stream.concat(
                        queries.ask(new ListAdministrators(tenantId)).stream(),
                        Optional.ofNullable(also.member())
                                .flatMap(id -> queries.find(new GetMember(tenantId, id)))
                                .stream())
                .map(member -> member.settings().email());
        Stream<Alias> listed = queries.find(new GetTenant(tenantId)).stream()
                .flatMap(tenant -> tenant.settings().alertRecipients().stream());
        Set<String> addresses = new HashSet<>();
        Stream.of(members, listed, also.addresses().stream())
                .flatMap(Function.identity())
                .filter(alias -> addresses.add(alias.digest()))
                .forEach(alias -> recipients.put(alias.value(), Channel.EMAIL));
        return recipients;
    }
}
