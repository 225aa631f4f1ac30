package dev.flashrig.controller.assembly;

import dev.flashrig.controller.catalog.Provider;
import dev.flashrig.controller.config.DeviceOptions;
import dev.flashrig.controller.slot.Foresight;
import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.hardware.Event;
import dev.flashrig.firmware.api.layer.Driver;
import dev.flashrig.firmware.api.layer.Fil;
import dev.flashrig.firmware.api.layer.Ftl;
import dev.flashrig.firmware.api.layer.Hil;
import dev.flashrig.firmware.api.layer.Layer;
import dev.flashrig.firmware.api.layer.Stage;
import dev.flashrig.hardware.HostInterface;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The layers from the driver down, as built at one power-on and changed by swaps since. */
final class Stack {
    private final Chassis chassis;
    private final Foresight foresight;
    private final FlashGate flash;
    private final HostInterface memory;
    private final Counter pagesIn;
    private final Counter pagesOut;
    private final Signal doorbell = new Signal(part -> ((Hil) part.layer()).doorbell());
    private final Signal interrupt = new Signal(part -> ((Driver) part.layer()).interrupt());
    private final Part driver;
    private Part hil;
    private List<Part> stages;
    private Part ftl;
    private Part fil;

    /** Creates the layers. Those that fail report it to the chassis. */
    Stack(Chassis chassis, Foresight foresight) {
        this.chassis = chassis;
        this.foresight = foresight;
        flash = new FlashGate(chassis);
        pagesIn = chassis.meters.counter("wbuf.page_writes_in");
        pagesOut = chassis.meters.counter("ftl.page_writes");
        memory = new HostInterface(
                chassis.configuration,
                chassis.storage.geometry().pageBytes(),
                chassis.events::nowNanos,
                doorbell::raise,
                interrupt::raise);
        fil = create(DeviceOptions.FIL).get(0);
        ftl = create(DeviceOptions.FTL).get(0);
        stages = create(DeviceOptions.STAGES);
        hil = create(DeviceOptions.HIL).get(0);
        driver = create(DeviceOptions.DRIVER).get(0);
    }

    private List<Part> create(Option<?> slot) {
        return create(slot, chassis.slots.chosen(slot));
    }

    /** Creates modules for a slot, without putting them in. */
    List<Part> create(Option<?> slot, List<Provider> providers) {
        return providers.stream()
                .map(provider -> new Part(chassis, slot, provider, foresight).build(this::layer))
                .toList();
    }

    private Layer layer(Part part) {
        Provider provider = part.provider();
        return switch (provider.kind()) {
            case DRIVER -> provider.factory(Driver.Factory.class).create(part, memory.host());
            case HIL -> provider.factory(Hil.Factory.class).create(part, memory.device(), part.below());
            case STAGE -> provider.factory(Stage.Factory.class).create(part, part.below());
            case FTL -> provider.factory(Ftl.Factory.class).create(part, flash);
            case FIL -> provider.factory(Fil.Factory.class).create(part, chassis.storage.nand(), flash);
            default -> throw new IllegalArgumentException(provider + " is no layer of the stack");
        };
    }

    /** The modules in a slot, from the top. */
    List<Part> parts(Option<?> slot) {
        return parts().stream().filter(part -> part.slot().equals(slot)).toList();
    }

    /** All modules, from the top. */
    List<Part> parts() {
        List<Part> parts = new ArrayList<>(List.of(driver, hil));
        parts.addAll(stages);
        parts.add(ftl);
        parts.add(fil);
        return parts;
    }

    /**
     * Puts modules into their slot and rejoins the layers.
     *
     * @param trial whether their predecessors may come back
     */
    void put(List<Part> parts, boolean trial) {
        Part first = parts.get(0);
        switch (first.provider().kind()) {
            case HIL -> hil = first;
            case STAGE -> stages = parts;
            case FTL -> ftl = first;
            case FIL -> fil = first;
            default -> throw new IllegalArgumentException(first + " cannot be swapped");
        }
        connect(trial && first == ftl);
    }

    void connect(boolean flashReadOnly) {
        Part upper = hil;
        for (Part stage : stages) {
            upper.below().connect(stage, upper == hil ? pagesIn : new Counter());
            upper = stage;
        }
        upper.below().connect(ftl, pagesOut);
        flash.connect(ftl, fil, flashReadOnly);
        doorbell.target = hil;
        interrupt.target = driver;
    }

    Part driver() {
        return driver;
    }

    Part hil() {
        return hil;
    }

    Part ftl() {
        return ftl;
    }

    Part fil() {
        return fil;
    }

    HostInterface memory() {
        return memory;
    }

    boolean isFlashQuiet() {
        return flash.inFlight() == 0;
    }

    /** The lowest module that owes an answer, or null if the device has no command and no work in flight. */
    @Nullable
    Part busiest() {
        if (!isFlashQuiet()) {
            return fil;
        }
        for (int i = stages.size() - 1; i >= 0; i--) {
            if (stages.get(i).below().inFlight() > 0) {
                return stages.get(i).below().lower();
            }
        }
        if (hil.below().inFlight() > 0) {
            return hil.below().lower();
        }
        return memory.commandsInDevice() > 0 ? hil : null;
    }

    long bufferedPages() {
        long[] pages = {0};
        for (Part stage : stages) {
            if (stage.isBuilt()) {
                stage.run(() -> pages[0] += ((Stage) stage.layer()).bufferedPages());
            }
        }
        return pages[0];
    }

    /** A wire between host and device. Raising it again before it is served does nothing more. */
    private final class Signal implements Event {
        private final Consumer<Part> handler;
        private @Nullable Part target;
        private boolean raised;

        Signal(Consumer<Part> handler) {
            this.handler = handler;
        }

        void raise() {
            if (!raised) {
                raised = true;
                chassis.events.schedule(0, this, Chassis.CONTROLLER);
            }
        }

        @Override
        public void fire() {
            raised = false;
            Part part = target;
            if (part != null && part.isLive()) {
                try {
                    handler.accept(part);
                } catch (Throwable e) {
                    part.fail(e);
                }
            }
        }
    }
}
