package dev.flashrig.controller.assembly;

import dev.flashrig.controller.FirmwareException;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;
import org.jspecify.annotations.Nullable;

/** The event loop: it fires one event, then attends to whatever that has left for the controller. */
final class Engine {
    final Sequencer sequencer = new Sequencer();
    final Power power;
    final Swaps swaps;

    private final Chassis chassis;
    private final Failures failures;
    private final IdleWork idleWork;
    private final Pulse pulse;
    private boolean cutDue;
    private boolean stepping;
    private @Nullable FirmwareException death;

    Engine(Chassis chassis, Pulse pulse) {
        this.chassis = chassis;
        this.pulse = pulse;
        pulse.enter();
        try {
            power = new Power(chassis, sequencer);
        } finally {
            pulse.leave();
        }
        swaps = new Swaps(chassis, sequencer, power);
        failures = new Failures(chassis, power, swaps);
        idleWork = new IdleWork(chassis, power, () -> isDone() && power.stack().busiest() == null);
    }

    /** Runs the first power-on to its end. */
    void boot() {
        chassis.wake();
        runUntilDone();
        failures.deviceOpened();
    }

    void submit(Door door, Request request) {
        Status fault = Gate.check(request, chassis.capacitySectors);
        idleWork.hostWasActive();
        if (fault == Status.OK) {
            door.submit(request);
        } else {
            door.refuse(request, fault);
        }
        if (!stepping && (door.hasDeliveries() || power.driverDoor.hasDeliveries() || chassis.events.isEmpty())) {
            chassis.wake();
        }
    }

    boolean step() {
        if (death != null) {
            throw death;
        }
        if (stepping) {
            throw new IllegalStateException("a device cannot be run from one of its own callbacks");
        }
        if (chassis.events.isEmpty()) {
            return false;
        }
        run(true);
        return true;
    }

    void runUntilDone() {
        while (!isDone()) {
            if (!step()) {
                chassis.wake();
            }
        }
    }

    void cutPower() {
        cutDue = true;
        if (!stepping && death == null) {
            run(false);
        }
    }

    boolean isDead() {
        return death != null;
    }

    boolean isDone() {
        return power.driverDoor.isEmpty()
                && power.cacheDoor.isEmpty()
                && power.isOn()
                && !sequencer.isRunning()
                && swaps.isIdle();
    }

    private void run(boolean fire) {
        stepping = true;
        pulse.enter();
        try {
            if (fire) {
                fire();
                if (needsAttention()) {
                    attend();
                }
            } else {
                // Completions wait for a step, as they were promised to.
                cut();
                chassis.wake();
            }
        } catch (FirmwareException e) {
            death = e;
            throw e;
        } finally {
            stepping = false;
            pulse.leave();
        }
    }

    private void fire() {
        try {
            chassis.events.fireNext();
        } catch (Throwable e) {
            Part part = chassis.firingPart();
            if (part == null) {
                throw e;
            }
            part.fail(e);
        }
    }

    /** Most events leave nothing to do: they only move a request that is in flight along. */
    private boolean needsAttention() {
        return power.driverDoor.hasDeliveries()
                || power.driverDoor.isEmpty()
                || power.cacheDoor.hasDeliveries()
                || cutDue
                || chassis.hasFailure()
                || sequencer.isRunning()
                || !swaps.isIdle()
                || chassis.events.isEmpty();
    }

    private void attend() {
        while (true) {
            Chassis.Failure failure = chassis.takeFailure();
            if (failure != null) {
                failures.handle(failure);
            } else if (cutDue) {
                cut();
            } else if (!sequencer.advance() && !swaps.advance() && !deliver() && !findStall()) {
                break;
            }
        }
        idleWork.plan();
    }

    private boolean deliver() {
        boolean delivered = power.driverDoor.deliver() || power.cacheDoor.deliver();
        if (delivered) {
            idleWork.hostWasActive();
        }
        return delivered;
    }

    private void cut() {
        cutDue = false;
        ModuleSwap swap = swaps.running();
        long buffered = power.stack().bufferedPages();
        if (swap != null) {
            swap.abandon("the power was cut");
        }
        power.cut(buffered);
    }

    /** With work outstanding and no event left, some module will never answer. */
    private boolean findStall() {
        if (!chassis.events.isEmpty() || isDone()) {
            return false;
        }
        Part part = power.stack().busiest();
        if (part == null) {
            part = sequencer.awaited();
        }
        if (part == null) {
            part = power.driverDoor.isEmpty()
                    ? power.parts().get(0)
                    : power.stack().driver();
        }
        if (!part.isLive()) {
            throw new FirmwareException("the device has stalled behind " + part, null);
        }
        part.fail("it left work unanswered and has no event scheduled", null);
        return true;
    }
}
