package dev.bursar.control.input;

import dev.bursar.kernel.message.PageRequest;

/** The query of a list that has no filters. */
public record Paging(PageRequest page) implements QueryParameters {}
