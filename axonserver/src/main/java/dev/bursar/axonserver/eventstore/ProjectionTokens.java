package dev.bursar.axonserver.eventstore;

import dev.bursar.kernel.message.Ids;
import dev.bursar.kernel.usage.ProjectionProgress;
import java.time.Duration;
import javax.sql.DataSource;
import org.axonframework.eventhandling.TrackingToken;
import org.axonframework.eventhandling.tokenstore.TokenStore;
import org.axonframework.eventhandling.tokenstore.jdbc.JdbcTokenStore;
import org.axonframework.eventhandling.tokenstore.jdbc.TokenSchema;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.axonframework.serialization.Serializer;
import org.axonframework.serialization.SimpleSerializedObject;
import org.axonframework.serialization.jackson3.Jackson3Serializer;
import org.axonframework.spring.jdbc.SpringDataSourceConnectionProvider;
import org.springframework.jdbc.core.simple.JdbcClient;
import tools.jackson.databind.jsontype.BasicPolymorphicTypeValidator;

/** Where projections keep their place in the event stream, and how far they have come. */
public final class ProjectionTokens implements ProjectionProgress {
    /** How soon another process takes over from a dead one. A batch checks its claim as it commits, so early is safe. */
    private static final Duration CLAIM_TIMEOUT = Duration.ofSeconds(3);

    private final Serializer serializer = Jackson3Serializer.builder()
            .jsonMapperBuilderCustomizer(mapper -> mapper.polymorphicTypeValidator(
                    // A token during a rebuild names the classes of the tokens inside it.
                    BasicPolymorphicTypeValidator.builder()
                            .allowIfSubType("org.axonframework.")
                            .build()))
            .build();
    private final DataSource dataSource;
    private final EventStorageEngine engine;

    public ProjectionTokens(DataSource dataSource, EventStorageEngine engine) {
        this.dataSource = dataSource;
        this.engine = engine;
    }

    public TokenStore newTokenStore() {
        return JdbcTokenStore.builder()
                .connectionProvider(new SpringDataSourceConnectionProvider(dataSource))
                .serializer(serializer)
                .schema(TokenSchema.builder()
                        .setTokenTable("projection_token")
                        .setProcessorNameColumn("processor_name")
                        .setTokenTypeColumn("token_type")
                        .build())
                .claimTimeout(CLAIM_TIMEOUT)
                .nodeId(Ids.next("node"))
                .build();
    }

    @Override
    public long headPosition() {
        TrackingToken head = engine.createHeadToken();
        return head == null ? 0 : head.position().orElse(0);
    }

    @Override
    public long positionOf(String projection) {
        return JdbcClient.create(dataSource)
                .sql("select token, token_type from projection_token where processor_name = ? and token is not null")
                .param(projection)
                .query((row, index) -> serializer.<byte[], TrackingToken>deserialize(
                        new SimpleSerializedObject<>(row.getBytes(1), byte[].class, row.getString(2), null)))
                .optional()
                .map(token -> token.position().orElse(0))
                .orElse(0L);
    }
}
