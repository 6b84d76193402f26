package dev.bursar.app.node;

import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.node.Role;
import java.io.IOException;
import java.net.ServerSocket;

/** Finds a busy port before anything slow has been started. */
final class Ports {
    private Ports() {}

    static void requireFree(Settings settings) {
        boolean edge = settings.roles().include(Role.EDGE);
        boolean control = settings.roles().include(Role.CONTROL);
        if (edge && control && settings.port() != 0 && settings.port() == settings.adminPort()) {
            throw new StartupFailure("--port and --admin-port are both " + settings.port() + ". They must differ.");
        }
        if (edge) {
            requireFree(settings, settings.port(), "--port");
        }
        if (control) {
            requireFree(settings, settings.adminPort(), "--admin-port");
        }
    }

    private static void requireFree(Settings settings, int port, String flag) {
        if (port < 0 || port > 65_535) {
            throw new StartupFailure(flag + " must be from 0 to 65535.");
        }
        try {
            new ServerSocket(port, 1, settings.address()).close();
        } catch (IOException failure) {
            throw new StartupFailure(
                    "Cannot listen on " + settings.host() + " port " + port + ": " + failure.getMessage()
                            + ". Choose another with " + flag + " or --host.",
                    failure);
        }
    }
}
