package dev.flashrig.lab.replay;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.workloads.Survey;
import dev.flashrig.workloads.Workload;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * A workload in its own range of the device.
 *
 * @param workload fitted to the size of the range
 * @param application the application of its requests, or {@link #AS_RECORDED}
 */
record Lane(Workload workload, long offsetBytes, int application) {
    static final int AS_RECORDED = -1;

    /** Divides the device into equal ranges of whole pages, and fits each workload into one. */
    static List<Lane> share(List<Workload> workloads, long capacityBytes, int pageBytes) {
        if (workloads.size() == 1) {
            return List.of(new Lane(workloads.get(0).fit(capacityBytes, pageBytes), 0, AS_RECORDED));
        }
        long shareBytes = capacityBytes / pageBytes / workloads.size() * pageBytes;
        List<Lane> lanes = new ArrayList<>();
        for (Workload workload : workloads) {
            try {
                lanes.add(new Lane(workload.fit(shareBytes, pageBytes), lanes.size() * shareBytes, lanes.size()));
            } catch (InputException e) {
                throw new InputException(
                        e.getMessage() + " (each workload has 1/" + workloads.size() + " of the device)", e);
            }
        }
        return lanes;
    }

    /** Surveys the lanes as one workload, with the device's page numbers. */
    static Survey survey(List<Lane> lanes, int pageBytes) {
        long requests = 0;
        BitSet readFirst = new BitSet();
        for (Lane lane : lanes) {
            Survey own = lane.workload().survey(pageBytes);
            int firstPage = (int) (lane.offsetBytes() / pageBytes);
            requests += own.requests();
            own.readFirst().stream().forEach(page -> readFirst.set(firstPage + page));
        }
        return new Survey(requests, readFirst);
    }
}
