package dev.bursar.kernel.access;

/** What a caller can see: all that is within its reach, and what those above it share with it. */
public record Sight(Owner reach, Owner self) {
    public static final Sight ALL = new Sight(Owner.TENANT, Owner.TENANT);

    public boolean includes(Owner owner) {
        return reach.contains(owner) || owner.contains(self);
    }
}
