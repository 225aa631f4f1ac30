package dev.flashrig.controller.assembly;

import dev.flashrig.controller.catalog.Catalog;
import dev.flashrig.controller.catalog.Provider;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;
import org.osgi.framework.Bundle;
import org.slf4j.LoggerFactory;

/** Names, in the log, a plugin that has not returned. Java cannot stop it safely, so that is all. */
public final class Watchdog {
    private static final long PATIENCE_SECONDS = 5;

    private final Catalog catalog;
    private final Map<Pulse, Long> lastBeats = Collections.synchronizedMap(new WeakHashMap<>());
    private final Map<Pulse, Long> reportedBeats = new WeakHashMap<>();
    private final Thread thread = new Thread(this::watch, "flashrig-watchdog");

    public Watchdog(Catalog catalog) {
        this.catalog = catalog;
    }

    public void start() {
        thread.setDaemon(true);
        thread.start();
    }

    public void stop() {
        thread.interrupt();
    }

    /** Returns a pulse that is watched for as long as its device is reachable. */
    public Pulse newPulse() {
        Pulse pulse = new Pulse();
        lastBeats.put(pulse, 0L);
        return pulse;
    }

    private void watch() {
        try {
            while (true) {
                TimeUnit.SECONDS.sleep(PATIENCE_SECONDS);
                lastBeats.replaceAll(this::examine);
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private long examine(Pulse pulse, long before) {
        long beats = pulse.beats();
        if (beats == before && beats % 2 == 1 && !Objects.equals(reportedBeats.put(pulse, beats), beats)) {
            culprit(pulse.thread().getStackTrace())
                    .ifPresent(culprit -> LoggerFactory.getLogger(Watchdog.class)
                            .warn("{} has not returned for {} s; the device waits for it", culprit, PATIENCE_SECONDS));
        }
        return beats;
    }

    /** The innermost frame that belongs to a plugin's bundle. */
    private Optional<String> culprit(StackTraceElement[] stack) {
        for (StackTraceElement frame : stack) {
            String entry = frame.getClassName().replace('.', '/') + ".class";
            String outerClass = frame.getClassName().replaceFirst("\\$.*", "");
            Optional<Provider> provider = catalog.all().stream()
                    .filter(candidate -> candidate.bundle().getState() == Bundle.ACTIVE
                            && candidate.bundle().getEntry(entry) != null)
                    .min(Comparator.comparing(candidate ->
                            !candidate.componentName().replaceFirst("\\$.*", "").equals(outerClass)));
            if (provider.isPresent()) {
                return Optional.of(provider.get() + ", at " + frame + ",");
            }
        }
        return Optional.empty();
    }
}
