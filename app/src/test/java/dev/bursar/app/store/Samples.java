package dev.bursar.app.store;

import static java.util.Objects.requireNonNull;

import dev.bursar.app.support.Client;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.tenant.TenantEvent;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.beans.BeanUtils;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.ThrowingSupplier;
import tools.jackson.databind.node.ObjectNode;

/** Makes a value of any message type, with every field filled. */
final class Samples {
    private static final Map<Class<?>, Object> PLAIN = Map.ofEntries(
            Map.entry(String.class, "tëxt"),
            Map.entry(Long.class, 7L),
            Map.entry(Integer.class, 7),
            Map.entry(Boolean.class, true),
            Map.entry(Instant.class, Instant.parse("2030-01-02T03:04:05.678Z")),
            Map.entry(Duration.class, Duration.ofMillis(1_500)),
            Map.entry(ZoneId.class, ZoneId.of("Europe/Zurich")),
            Map.entry(BigDecimal.class, new BigDecimal("0.25")),
            Map.entry(BigInteger.class, BigInteger.TEN),
            Map.entry(ObjectNode.class, Client.tree("{'seed':1}")));

    private Samples() {}

    static Object of(Type type) {
        return of(ResolvableType.forType(type), List.of());
    }

    private static Object of(ResolvableType type, List<Class<?>> within) {
        Class<?> raw = ClassUtils.resolvePrimitiveIfNecessary(type.toClass());
        if (raw == List.class) {
            return within.contains(type.getGeneric().toClass()) ? List.of() : List.of(of(type.getGeneric(), within));
        }
        if (raw == Set.class) {
            return Set.of(of(type.getGeneric(), within));
        }
        if (raw == Map.class) {
            return Map.of(of(type.getGeneric(0), within), of(type.getGeneric(1), within));
        }
        if (raw == Event.class) {
            return of(TenantEvent.TenantUpdated.class);
        }
        if (raw.isEnum()) {
            return raw.getEnumConstants()[0];
        }
        if (!raw.isRecord()) {
            return requireNonNull(PLAIN.get(raw), raw::getName);
        }
        List<Class<?>> path = Stream.concat(within.stream(), Stream.of(raw)).toList();
        Class<?>[] types = Stream.of(raw.getRecordComponents())
                .map(RecordComponent::getType)
                .toArray(Class<?>[]::new);
        return BeanUtils.instantiateClass(
                ThrowingSupplier.of(() -> raw.getDeclaredConstructor(types)).get(),
                Stream.of(raw.getRecordComponents())
                        .map(part -> of(ResolvableType.forType(part.getGenericType(), type), path))
                        .toArray());
    }
}
