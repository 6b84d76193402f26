package dev.bursar.edge.server;

import java.net.InetAddress;

/** Where the edge listens. Port 0 takes any free port. */
public record EdgeAddress(InetAddress host, int port) {}
