package dev.flashrig.controller.assembly;

import dev.flashrig.controller.FirmwareException;
import dev.flashrig.controller.catalog.Provider;
import dev.flashrig.controller.config.DeviceOptions;
import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.hardware.NandMisuseException;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Decides what becomes of a module that has thrown, broken a rule or stopped answering. */
final class Failures {
    private final Chassis chassis;
    private final Power power;
    private final Swaps swaps;
    private @Nullable Provider salvaged;
    private boolean opened;

    Failures(Chassis chassis, Power power, Swaps swaps) {
        this.chassis = chassis;
        this.power = power;
        this.swaps = swaps;
    }

    /** From now on a failed module is replaced. Before, the user is told, since that is the module they asked for. */
    void deviceOpened() {
        opened = true;
    }

    void handle(Chassis.Failure failure) {
        if (failure.part().isRetired()) {
            return;
        }
        Part part = failure.part();
        String reason = failure.reason();
        ModuleSwap swap = swaps.running();
        if (failure.cause() instanceof NandMisuseException misuse) {
            // The cells only see the FIL. A default FIL does as it is told, so then the FTL gave the order.
            Stack stack = power.stack();
            part = isDefault(stack.fil()) ? stack.ftl() : stack.fil();
            reason = "it broke a rule of the NAND: " + misuse.getMessage();
        } else if (part == power.stack().driver() && !isDefault(power.stack().hil())) {
            // The driver reads nothing of the device's but what the HIL has posted.
            part = power.stack().hil();
            reason = "the driver could not use its answer: " + reason;
        } else if (swap != null && swap.isIncoming(part)) {
            swap.rollBack(describe(part, "cannot start", reason, failure.cause()));
            return;
        }
        if (opened && !isThirdParty(part) && isLogicFault(failure.cause())) {
            // Layers share requests, so one that is misused, as by completing it twice, fails in another layer's hands.
            Part suspect = nearestThirdParty(part);
            if (suspect != null) {
                reason = part + " could not work beside it: " + reason;
                part = suspect;
            }
        }
        if (!opened) {
            throw new InputException(
                    describe(part, "cannot start", reason, failure.cause()),
                    Objects.requireNonNullElseGet(failure.cause(), IllegalStateException::new));
        }
        if (isDefault(part) || !DeviceOptions.MODULE_SLOTS.contains(part.slot())) {
            throw new FirmwareException(part + " failed: " + reason, failure.cause());
        }
        if (swap != null) {
            swap.abandon(part + " failed: " + reason);
        }
        replace(part, reason);
    }

    private void replace(Part part, String reason) {
        Provider failed = part.provider();
        if (failed.equals(salvaged)) {
            giveUp(part.slot(), failed);
            return;
        }
        List<Provider> rest = chassis.slots.quarantine(part.slot(), failed, reason);
        if (part.regions().isEmpty()) {
            chassis.slots.choose(part.slot(), rest);
        } else {
            // Only this plugin can read its region, so it gets one more start, to write the data back.
            salvaged = failed;
            Option<?> slot = part.slot();
            swaps.urge(slot, rest, result -> {
                if (!result.succeeded() && failed.equals(salvaged)) {
                    giveUp(slot, failed);
                }
                salvaged = null;
            });
        }
        chassis.keepConfiguration(true);
        power.reset();
    }

    private void giveUp(Option<?> slot, Provider failed) {
        LoggerFactory.getLogger(Failures.class)
                .warn("{}={} could not write back what it held in SRAM, which is lost", slot.key(), failed.name());
        salvaged = null;
        chassis.slots.choose(slot, chassis.slots.without(slot, failed));
        chassis.keepConfiguration(true);
        power.reset();
    }

    private boolean isDefault(Part part) {
        return part.provider().equals(chassis.slots.catalog().fallback(part.slot()));
    }

    private boolean isThirdParty(Part part) {
        return !part.provider()
                .bundle()
                .equals(chassis.slots.catalog().fallback(part.slot()).bundle());
    }

    private @Nullable Part nearestThirdParty(Part to) {
        List<Part> parts = power.stack().parts();
        int place = parts.indexOf(to);
        return parts.stream()
                .filter(part -> place >= 0 && isThirdParty(part))
                .min(Comparator.comparingInt(part -> Math.abs(parts.indexOf(part) - place)))
                .orElse(null);
    }

    /** A full disk or heap is no plugin's doing. */
    private static boolean isLogicFault(@Nullable Throwable cause) {
        return !(cause instanceof InputException
                || cause instanceof UncheckedIOException
                || cause instanceof OutOfMemoryError);
    }

    /** A message that already starts with a key needs no other. */
    private static String describe(Part part, String what, String reason, @Nullable Throwable cause) {
        return cause instanceof InputException && reason.matches("[a-z0-9.-]+=.*")
                ? reason
                : part + " " + what + ": " + reason;
    }
}
