package dev.bursar.kernel.message;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

public record Page<T>(List<T> data, @Nullable String nextCursor) {
    private static final int ROWS_PER_READ = 500;

    /** Makes a page from rows read with {@link PageRequest#rowsToRead()}. */
    public static <T> Page<T> of(List<T> rows, PageRequest request, Function<T, String> cursorOf) {
        if (rows.size() <= request.limit()) {
            return new Page<>(rows, null);
        }
        return new Page<>(rows.subList(0, request.limit()), cursorOf.apply(rows.get(request.limit() - 1)));
    }

    /** Every row of a list, read a page at a time. */
    public static <T> Stream<T> all(Function<PageRequest, Page<T>> list) {
        return Stream.iterate(
                        Optional.of(list.apply(new PageRequest(ROWS_PER_READ, null))),
                        Optional::isPresent,
                        page -> page.map(Page::nextCursor)
                                .map(cursor -> list.apply(new PageRequest(ROWS_PER_READ, cursor))))
                .flatMap(page -> page.orElseThrow().data().stream());
    }

    public <U> Page<U> map(Function<T, U> mapping) {
        return new Page<>(data.stream().map(mapping).toList(), nextCursor);
    }
}
