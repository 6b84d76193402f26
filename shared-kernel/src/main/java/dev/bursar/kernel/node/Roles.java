package dev.bursar.kernel.node;

import java.util.Set;

public record Roles(Set<Role> roles) {
    public boolean include(Role role) {
        return roles.contains(role);
    }
}
