package dev.flashrig.lab.replay;

import dev.flashrig.controller.Device;
import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Counts the requests of each workload, and the failures by their status. */
final class Tally implements Device.Observer {
    private final List<Lane> lanes;
    private final long[] reads;
    private final long[] writes;
    private final double[] latencySumNanos;
    private final Map<Status, Counter> failures = new TreeMap<>();

    Tally(List<Lane> lanes) {
        this.lanes = lanes;
        reads = new long[lanes.size()];
        writes = new long[lanes.size()];
        latencySumNanos = new double[lanes.size()];
    }

    @Override
    public void completed(Request request, long submittedNanos, long latencyNanos) {
        if (request.status() != Status.OK) {
            failures.computeIfAbsent(request.status(), status -> new Counter()).increment();
        }
        if (Mix.isTransfer(request.op())) {
            int lane = lanes.size() == 1 ? 0 : request.application();
            (request.op() == Op.READ ? reads : writes)[lane]++;
            latencySumNanos[lane] += (double) latencyNanos;
        }
    }

    List<Map<String, Object>> workloads() {
        return IntStream.range(0, lanes.size()).mapToObj(this::workload).toList();
    }

    Map<String, Object> failures() {
        Map<String, Object> tree = new LinkedHashMap<>();
        failures.forEach((status, count) -> tree.put(status.name().toLowerCase(Locale.ROOT), count.value()));
        return tree;
    }

    private Map<String, Object> workload(int index) {
        Lane lane = lanes.get(index);
        Map<String, Object> tree = new LinkedHashMap<>();
        tree.put("name", lane.workload().name());
        tree.put("format", lane.workload().format());
        tree.put("offset_bytes", lane.offsetBytes());
        tree.put("reads", reads[index]);
        tree.put("writes", writes[index]);
        double requests = (double) Math.max(1, reads[index] + writes[index]);
        tree.put("mean_latency_us", Math.rint(latencySumNanos[index] / requests) / 1e3);
        return tree;
    }
}
