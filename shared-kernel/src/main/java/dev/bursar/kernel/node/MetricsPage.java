package dev.bursar.kernel.node;

/** The node's metrics in Prometheus's text format. */
public interface MetricsPage {
    String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    /** Blocks. */
    String scrape();
}
