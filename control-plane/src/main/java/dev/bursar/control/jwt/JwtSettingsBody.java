package dev.bursar.control.jwt;

import dev.bursar.control.input.AtMost;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.JsonText;
import dev.bursar.control.input.OneOrMore;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

record JwtSettingsBody(
        @Nullable JsonText jwks,
        @Text(TextForm.WHOLE_URL) @Nullable String jwksUrl,
        @Nullable String issuer,
        @OneOrMore @AtMost(20) @Nullable List<String> audience,
        @Text(TextForm.SCOPE) @Nullable List<String> allowedScopes,
        @Text(TextForm.SCOPE) @Nullable List<String> defaultScopes,
        @Nullable Boolean membersOnly,
        @Nullable List<String> allowedUsers,
        @Nullable Map<String, String> userWorkspaces,
        @OneOrMore @Nullable List<String> allowedWorkspaces,
        @Nullable String defaultWorkspace)
        implements JsonBody {}
