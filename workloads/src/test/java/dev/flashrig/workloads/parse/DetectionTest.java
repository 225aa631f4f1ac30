package dev.flashrig.workloads.parse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.trace.TraceFormat;
import dev.flashrig.workloads.TraceOptions;
import dev.flashrig.workloads.Workload;
import dev.flashrig.workloads.fixtures.Io;
import dev.flashrig.workloads.fixtures.OnTraces;
import dev.flashrig.workloads.fixtures.TraceFolder;
import dev.flashrig.workloads.service.Traces;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class DetectionTest extends OnTraces {
    @Test
    void wholeTimesAtAPaceThatSuitsBothUnitsAreInDoubt() {
        String text = "0 0 800 8 1\n2000 0 808 8 0\n4000 0 816 8 1\n";
        Workload workload = folder.open(text);
        assertThat(workload.hasTimes()).isFalse();
        assertThat(Io.all(workload)).containsExactly(read(409_600, 4096), write(413_696, 4096), read(417_792, 4096));
        assertThatThrownBy(workload::requireTimes)
                .hasMessageContainingAll("mqsim", "disksim", "--format", "--time-unit");
        assertThat(refusal(text, "until=1s")).contains("--time-unit");
        assertThat(folder.read(text, "format=mqsim").get(2).time()).isEqualTo(4000);
        assertThat(folder.read(text, "format=disksim").get(2).time()).isEqualTo(4_000_000_000L);
        assertThat(folder.read(text, "time-unit=us").get(2).time()).isEqualTo(4_000_000);
    }

    @Test
    void aPaceThatSuitsOneUnitDecides() {
        assertThat(folder.open("0 0 800 8 1\n90000 0 808 8 0\n").notes().get(0)).contains("detected mqsim", "1 ns");
        assertThat(folder.open("0 0 800 8 1\n3 0 808 8 0\n").notes().get(0)).contains("detected disksim", "1 ms");
        String cloud = "version,time,op,size,lbn\n1,500,28,512,1\n1,500,28,512,1\n1,%d,28,512,1\n";
        assertThat(folder.read(cloud.replace("%d", "501")).get(2).time()).isEqualTo(1_000_000_000);
        assertThat(folder.read(cloud.replace("%d", "900")).get(2).time()).isEqualTo(400_000);
    }

    @Test
    void fiveNumbersAreToldApartOnEvidenceOrNotAtAll() {
        assertThat(folder.open("1500000000 9000000 8 1 1\n1500000001 9000008 8 1 1\n")
                        .format())
                .isEqualTo("tencent");
        assertThat(folder.open("1000000,0,9000000,1,1\n2000000,0,9000008,1,0\n").format())
                .isEqualTo("mqsim");
        assertThat(refusal("10,3,8,1,1\n20,4,8,1,0\n")).contains("mqsim", "tencent", "--format");
    }

    @Test
    void aHeaderWithOtherUnitsStopsDetection() {
        assertThat(refusal("op,sector,sectors\nwrite,8,8\n")).contains("native", "--columns");
        assertThat(refusal("disk,op,lba,blocks,when\n0,W,8,8,100\n")).contains("alibaba", "--columns");
        assertThat(refusal("op,offset (sectors),length (sectors)\nwrite,8,8\n")).contains("--columns");
        assertThat(refusal("100 5000 8 1\n200 300 8 0\n300 7 8 0\n400 9 8 1\n")).contains("--columns");
    }

    @Test
    void namedColumnsReadAnyOtherFile() {
        String text = "when;who;kind;lba;bytes;disk\n1,5;a;0;8;100;x\n2,0;b;1;16;200;y\n";
        assertThat(folder.read(text, "columns=time:ms,skip,op:read=0,offset:sectors,length:B,volume"))
                .containsExactly(read(4096, 100), new Io(Op.WRITE, 8192, 200, 500_000, 1));
        assertThat(untimed("GET 3 more\nPUT 4\n", "columns=op:write=put/read=get,offset:8k"))
                .containsExactly(read(24_576, 8192), write(32_768, 8192));
        assertThat(refusal(text, "columns=skip,skip,op,offset:B")).contains("t.txt:2", "op:read=0");
        assertThat(refusal(text, "columns=op,offset")).contains("offset with its unit");
        assertThat(refusal(text, "columns=op,ofset:B")).contains("did you mean offset");
        assertThat(refusal(text, "format=mrs")).contains("did you mean msr");
    }

    @Test
    void aBrokenFormatDoesNotStopTheOthers() {
        TraceFormat.Factory broken = new TraceFormat.Factory() {
            @Override
            public TraceFormat create() {
                return (line, records) -> {
                    throw new IllegalStateException("oops");
                };
            }

            @Override
            public List<String> columns() {
                return List.of("any");
            }
        };
        List<InstalledFormat> formats = new ArrayList<>(TraceFolder.FORMATS);
        formats.add(new InstalledFormat("broken", broken, () -> ""));
        Path file = folder.write("5\n".getBytes(StandardCharsets.UTF_8));
        assertThat(Traces.open(file, formats, TraceOptions.DEFAULT).format()).isEqualTo("keys");
        assertThatThrownBy(() -> Io.all(Traces.open(file, formats, TraceFolder.options("format=broken"))))
                .hasMessageContainingAll("t.txt:1", "oops");
    }
}
