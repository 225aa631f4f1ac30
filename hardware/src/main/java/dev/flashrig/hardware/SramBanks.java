package dev.flashrig.hardware;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Settings;
import dev.flashrig.firmware.api.hardware.Geometry;
import java.util.function.LongSupplier;

/**
 * Conflicts on the single-ported SRAM banks of the data buffer, where the host always wins.
 *
 * <p>Sectors are interleaved over the banks. A host copy takes from each bank that it touches the share of the time that
 * its bytes need there, and the device gets what is left. This is the expected delay; single bursts are not simulated.
 */
final class SramBanks {
    static final Option<Integer> BANKS =
            Option.count("shm.banks", 8, 1, Long.SIZE, "SRAM banks of the data buffer; the host has priority on each.");
    static final Option<Double> BANK_RATE =
            Option.number("shm.bank-mb-s", 6400, 1, 1e6, "Bandwidth of one SRAM bank, in MB/s.");

    private final int banks;
    private final double sectorNanos;
    private final LongSupplier nowNanos;
    private long hostBanks;
    private double hostShare;
    private long hostUntilNanos;

    SramBanks(Settings settings, LongSupplier nowNanos) {
        banks = settings.get(BANKS);
        sectorNanos = Geometry.SECTOR_BYTES * 1e3 / settings.get(BANK_RATE);
        this.nowNanos = nowNanos;
    }

    /** Adds a host copy, which starts when those announced before it have ended. */
    void occupy(int bufferSector, int sectors, long durationNanos) {
        if (sectors <= 0 || durationNanos <= 0) {
            return;
        }
        long now = nowNanos.getAsLong();
        long queuedNanos = Math.max(0, hostUntilNanos - now);
        hostBanks = (queuedNanos == 0 ? 0 : hostBanks) | banksOf(bufferSector, sectors);
        hostShare = (hostShare * queuedNanos + sectors * sectorNanos) / (queuedNanos + durationNanos);
        hostUntilNanos = now + queuedNanos + durationNanos;
    }

    long delayNanos(int bufferSector, int sectors) {
        long hostNanos = hostUntilNanos - nowNanos.getAsLong();
        if (hostNanos <= 0 || sectors <= 0) {
            return 0;
        }
        long deviceBanks = banksOf(bufferSector, sectors);
        double sharedPart = (double) Long.bitCount(deviceBanks & hostBanks) / Long.bitCount(deviceBanks);
        double conflict = Math.min(1, hostShare / Long.bitCount(hostBanks)) * sharedPart;
        // The access is stretched until it is done or the host has finished, whichever comes first.
        double contendedNanos = Math.min((double) hostNanos, sectors * sectorNanos / (1 - conflict));
        return Math.round(contendedNanos * conflict);
    }

    /** A bit for each bank that holds one of the sectors. */
    private long banksOf(int bufferSector, int sectors) {
        long all = -1L >>> (Long.SIZE - banks);
        if (sectors >= banks) {
            return all;
        }
        long run = (1L << sectors) - 1;
        int first = Math.floorMod(bufferSector, banks);
        return first == 0 ? run : ((run << first) | (run >>> (banks - first))) & all;
    }
}
