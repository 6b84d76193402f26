package dev.bursar.axonserver.remote;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.secret.Secret;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.axonframework.serialization.Serializer;
import org.axonframework.serialization.jackson3.Jackson3Serializer;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.JacksonAnnotationIntrospector;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.BasicPolymorphicTypeValidator;
import tools.jackson.databind.util.NameTransformer;

/** Packs and unpacks messages. Parcels are never stored, so they can name classes; only the kernel's messages are ever unpacked. */
public final class Parcels {
    public static final Serializer SERIALIZER = Jackson3Serializer.builder().build();

    private static final String KERNEL = "dev.bursar.kernel.";
    private static final JsonMapper MAPPER = Json.storage(JsonMapper.builder())
            .annotationIntrospector(new Unshaped())
            .addMixIn(Event.class, Typed.class)
            .polymorphicTypeValidator(BasicPolymorphicTypeValidator.builder()
                    .allowIfSubType(KERNEL)
                    .build())
            .build();

    private static final ClassValue<Boolean> HAS_SECRET = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return hasSecret(ResolvableType.forClass(type), new HashSet<>());
        }
    };

    private Parcels() {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS)
    private interface Typed {}

    /** The API flattens and trims some records in ways that cannot be read back. */
    private static final class Unshaped extends JacksonAnnotationIntrospector {
        @Override
        public @Nullable NameTransformer findUnwrappingNameTransformer(MapperConfig<?> config, AnnotatedMember member) {
            return null;
        }

        @Override
        public Boolean hasAnyGetter(MapperConfig<?> config, Annotated member) {
            return false;
        }

        @Override
        public JsonIgnoreProperties.Value findPropertyIgnoralByName(MapperConfig<?> config, Annotated member) {
            return JsonIgnoreProperties.Value.empty();
        }
    }

    /** A secret never leaves the node that was given it, so such a command is handled there. */
    public static boolean canTravel(Class<?> type) {
        return !HAS_SECRET.get(type);
    }

    public static Parcel pack(Object message) {
        return new Parcel(message.getClass().getName(), MAPPER.writeValueAsString(message), null);
    }

    public static <T> T unpack(Parcel parcel, Class<T> family) {
        String name = requireNonNull(parcel.unlessRefused().type());
        if (!name.startsWith(KERNEL)) {
            throw new IllegalArgumentException("Not a message");
        }
        return MAPPER.readValue(
                parcel.json(),
                ClassUtils.resolveClassName(name, family.getClassLoader()).asSubclass(family));
    }

    public static Parcel packAnswer(Query<?> query, Object answer) {
        return new Parcel(
                null,
                MAPPER.writerFor(MAPPER.constructType(answerTypeOf(query.getClass())))
                        .writeValueAsString(answer),
                null);
    }

    public static <R> R unpackAnswer(Query<R> query, Parcel parcel) {
        return MAPPER.readValue(parcel.unlessRefused().json(), MAPPER.constructType(answerTypeOf(query.getClass())));
    }

    public static Type answerTypeOf(Class<?> query) {
        return ((ParameterizedType)
                        ResolvableType.forClass(query).as(Query.class).getType())
                .getActualTypeArguments()[0];
    }

    private static boolean hasSecret(ResolvableType type, Set<Class<?>> seen) {
        Class<?> raw = type.toClass();
        if (type.hasGenerics() || !seen.add(raw)) {
            return Stream.of(type.getGenerics()).anyMatch(part -> hasSecret(part, seen));
        }
        if (raw.isSealed()) {
            return Stream.of(raw.getPermittedSubclasses())
                    .anyMatch(kind -> hasSecret(ResolvableType.forClass(kind), seen));
        }
        return raw == Secret.class
                || (raw.isRecord()
                        && Stream.of(raw.getRecordComponents())
                                .anyMatch(part -> hasSecret(ResolvableType.forType(part.getGenericType()), seen)));
    }
}
