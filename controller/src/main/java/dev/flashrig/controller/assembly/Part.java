package dev.flashrig.controller.assembly;

import dev.flashrig.controller.catalog.Kind;
import dev.flashrig.controller.catalog.Provider;
import dev.flashrig.controller.slot.Foresight;
import dev.flashrig.controller.slot.GcSlot;
import dev.flashrig.controller.slot.PlacementSlot;
import dev.flashrig.controller.slot.PolicySlot;
import dev.flashrig.controller.slot.ReplacementSlot;
import dev.flashrig.controller.slot.SchedulerSlot;
import dev.flashrig.controller.slot.Scope;
import dev.flashrig.controller.slot.Slots;
import dev.flashrig.controller.slot.WearSlot;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.hardware.Clock;
import dev.flashrig.firmware.api.hardware.Event;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.hardware.Region;
import dev.flashrig.firmware.api.layer.Layer;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.layer.Payload;
import dev.flashrig.firmware.api.policy.Blocks;
import dev.flashrig.firmware.api.policy.FrameSpace;
import dev.flashrig.firmware.api.policy.GcPolicy;
import dev.flashrig.firmware.api.policy.PlacementPolicy;
import dev.flashrig.firmware.api.policy.Replacement;
import dev.flashrig.firmware.api.policy.Scheduler;
import dev.flashrig.firmware.api.policy.WearPolicy;
import dev.flashrig.hardware.EventQueue;
import dev.flashrig.hardware.Storage;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One instance of a module, and the context that it was created with. */
final class Part extends Scope implements LayerContext, Clock {
    private static final Layer UNBUILT = new Layer() {};

    private final Chassis chassis;
    private final Option<?> slot;
    private final Provider provider;
    private final Foresight foresight;
    private final int owner;
    private final List<PolicySlot<?>> policySlots = new ArrayList<>();
    private final List<Region> regions = new ArrayList<>();
    private final List<EventQueue.Deferred> frozenEvents = new ArrayList<>();
    private Layer layer = UNBUILT;
    private @Nullable Gate below;
    private boolean failed;
    private boolean retired;

    Part(Chassis chassis, Option<?> slot, Provider provider, Foresight foresight) {
        super(chassis.slots, slot.key());
        this.chassis = chassis;
        this.slot = slot;
        this.provider = provider;
        this.foresight = foresight;
        this.owner = chassis.register(this);
    }

    /** Creates the module. If that throws, the part has failed. */
    Part build(Function<Part, Layer> creation) {
        run(() -> layer = Objects.requireNonNull(creation.apply(this), "the factory returned null"));
        return this;
    }

    /** The gate through which this module submits. */
    Gate below() {
        if (below == null) {
            below = new Gate(this, chassis);
        }
        return below;
    }

    /** Calls into the module, off the data path. */
    void run(Runnable call) {
        if (isLive()) {
            try {
                call.run();
            } catch (Throwable e) {
                fail(e);
            }
        }
    }

    void fail(Throwable cause) {
        fail(Slots.reason(cause), cause);
    }

    void fail(String reason, @Nullable Throwable cause) {
        if (isLive()) {
            failed = true;
            chassis.report(new Chassis.Failure(this, reason, cause));
        }
    }

    /** Holds the module's events back. With nothing in flight, they are all that could make it act. */
    void freeze() {
        frozenEvents.addAll(chassis.events.defer(owner));
    }

    /** Gives the events back; those that are overdue fire at once. */
    void thaw() {
        frozenEvents.forEach(frozen -> schedule(Math.max(0, frozen.dueNanos() - nowNanos()), frozen.event()));
        frozenEvents.clear();
    }

    /** Whether the module may still be called. */
    boolean isLive() {
        return !failed && !retired;
    }

    boolean isRetired() {
        return retired;
    }

    boolean isBuilt() {
        return layer != UNBUILT;
    }

    @Override
    public void retire() {
        super.retire();
        retired = true;
        policySlots.forEach(PolicySlot::retire);
        chassis.unregister(owner);
    }

    Option<?> slot() {
        return slot;
    }

    Provider provider() {
        return provider;
    }

    Layer layer() {
        return layer;
    }

    List<PolicySlot<?>> policySlots() {
        return policySlots;
    }

    List<Region> regions() {
        return regions;
    }

    @Override
    public long nowNanos() {
        return chassis.events.nowNanos();
    }

    @Override
    public void schedule(long delayNanos, Event event) {
        if (!retired) {
            chassis.events.schedule(delayNanos, event, owner);
        }
    }

    @Override
    public Clock clock() {
        return this;
    }

    @Override
    public Geometry geometry() {
        return chassis.storage.geometry();
    }

    @Override
    public long capacitySectors() {
        return chassis.capacitySectors;
    }

    @Override
    public boolean hasPayloads() {
        return chassis.spec.payloads();
    }

    @Override
    public byte[] newPayload(int sizeBytes) {
        return hasPayloads() ? new byte[sizeBytes] : Payload.NONE;
    }

    @Override
    public Region nonVolatile(String name, int sizeBytes) {
        Storage.Memory memory = provider.kind() == Kind.HOST_CACHE ? Storage.Memory.HOST_NVRAM : Storage.Memory.SRAM;
        Region region = chassis.storage.claim(memory, name, sizeBytes);
        regions.add(region);
        return region;
    }

    @Override
    public Replacement replacement(Option<String> option, FrameSpace space) {
        return fill(new ReplacementSlot(chassis.slots, option, space, foresight));
    }

    @Override
    public GcPolicy gcPolicy(Option<String> option, Blocks blocks) {
        return fill(new GcSlot(chassis.slots, option, blocks));
    }

    @Override
    public PlacementPolicy placementPolicy(Option<String> option, Blocks blocks) {
        return fill(new PlacementSlot(chassis.slots, option, blocks));
    }

    @Override
    public WearPolicy wearPolicy(Option<String> option, Blocks blocks) {
        return fill(new WearSlot(chassis.slots, option, blocks));
    }

    @Override
    public Scheduler scheduler(Option<String> option) {
        return fill(new SchedulerSlot(chassis.slots, option));
    }

    private <S extends PolicySlot<?>> S fill(S policySlot) {
        policySlot.fill();
        policySlots.add(policySlot);
        return policySlot;
    }

    @Override
    public String toString() {
        return slot.key() + "=" + provider.name();
    }
}
