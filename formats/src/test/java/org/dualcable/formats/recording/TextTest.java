package org.dualcable.formats.recording;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.dualcable.formats.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In these fixtures a tilde ends a row. */
class TextTest {
  private static final RecordingOptions DEFAULTS = RecordingOptions.defaults();
  private static final String ATF =
      "ATF\t1.0~2\t5~\"Comment=\"~\"Signals=\"\t\"Im\"\t\"Vm\"\t\"Im\"\t\"Vm\"~"
          + "\"Time (s)\"\t\"Trace #1 (pA)\"\t\"Trace #1 (mV)\"\t\"Trace #2 (pA)\"\t\"Trace #2 (mV)\"~"
          + "0\t5\t-70\t50\t-60~1e-4\t5\t-71\t50\t-61~";

  @TempDir Path folder;

  private Recording read(String rows, RecordingOptions options) throws IOException {
    return RecordingFiles.read(
        Files.writeString(folder.resolve("v.csv"), rows.replace('~', '\n')), options);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "t,v~0,-65.5~0.1,-64",
        "Cell 3~Time (s),Vm (V)~Sweep 1~~0,-0.0655~0.0001,-0.064",
        "Cell 3, 2 May~~Time (s);Vm (V);~0;-0,0655;~1E-4;-0,064;~;;~",
        "time\tvoltage~ms\tmV~0\t-65,5~0,1\t-64",
        "# rate 10000~# Time [us]  Vm [\u00B5V]~  0  -65500~ 100  \u221264000~# end",
        "\"time_s\",\"v_mV\"~\"0\",\"-65,5\"~\"0,0001\",\"-64\"",
        ",t/ms,V/mV~0,0,-65.5~1,0.1,-64",
        "t,v~-,-~0,-65.5~0.1,-64",
        "t\uFF08s\uFF09,v \uFF08V\uFF09~0,-0.0655~1e-4,-0.064",
        "t,v_mV~ms,-~0,-65.5~0.1,-64",
        "sep=;~Time in ms; Voltage in mV~0; -65.5~0.1; -64",
        "t, v, d(v)/d(g)~0, -65.5, 0~0.1, -64, 9e9"
      })
  void readsTablesAsPeopleSaveThem(String rows) throws IOException {
    Recording recording = read(rows, DEFAULTS);
    assertThat(recording.warnings()).isEmpty();
    assertThat(recording.sweeps()).hasSize(1);
    assertThat(recording.sweeps().get(0).times())
        .containsExactly(new double[] {0, 0.1}, within(1e-12));
    assertThat(recording.sweeps().get(0).values())
        .containsExactly(new double[] {-65.5, -64}, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsMarkedEncodings(String charset) throws IOException {
    byte[] bytes = "\uFEFFt,v\r\n0,-65\r\n1,-64\r\n".getBytes(Charset.forName(charset));
    Path file = Files.write(folder.resolve("v.txt"), bytes);
    assertThat(RecordingFiles.read(file, DEFAULTS).sweep("v").values()).containsExactly(-65, -64);
  }

  @Test
  void columnsAreFoundByName() throws IOException {
    Recording recording =
        read("t,weak (mV),cell A,m,note~0,-65,-60,0.1,ok~1,-64,-61,0.2,~2,,-62,0.3,ok", DEFAULTS);
    assertThat(recording.sweep("weak").values()).containsExactly(-65, -64);
    assertThat(recording.sweep("cell A").values()).containsExactly(-60, -61, -62);
    assertThatThrownBy(() -> recording.sweep("m")).hasMessageContaining("unit = ");
    assertThatThrownBy(() -> recording.sweep("x"))
        .hasMessageContaining("\"weak (mV)\", \"cell A\"");
  }

  @Test
  void missingUnitsAreAssumedAloudOrGiven() throws IOException {
    assertThat(read("0 -65~0.1 -64", DEFAULTS).warnings()).hasSize(2);
    RecordingOptions options = DEFAULTS.withTimeUnit("s").withUnit("V").withJunctionPotential(14);
    Recording recording = read("0 -0.065~0.001 -0.064", options);
    assertThat(recording.warnings()).isEmpty();
    assertThat(recording.sweep("0").times()).containsExactly(0, 1);
    assertThat(recording.sweep("0").values()).containsExactly(-79, -78);
  }

  private Stimulus measured(IntToDoubleFunction picoamperes) throws IOException {
    Random random = new Random(1);
    StringBuilder rows = new StringBuilder("t,v,i_pA");
    for (int i = 0; i < 2000; i++) {
      rows.append(
          "~" + i / 4.0 + ",-65," + (picoamperes.applyAsDouble(i) + 3 * random.nextGaussian()));
    }
    return read(rows.toString(), DEFAULTS).sweep("v").stimulus().orElseThrow();
  }

  @Test
  void aStepWithSpikeArtefactsBecomesTheIdealStep() throws IOException {
    Stimulus step =
        measured(i -> -50 + (i >= 400 && i < 1600 ? 200 + (i % 150 == 0 ? 900 : 0) : 0));
    assertThat(step.times()).containsExactly(0, 100, 100, 400, 400, 499.75);
    assertThat(step.values())
        .containsExactly(new double[] {-0.05, -0.05, 0.15, 0.15, -0.05, -0.05}, within(5e-4));
  }

  @ParameterizedTest
  @CsvSource({"Icmd, 200", "Im, 6"})
  void aCommandKeepsItsSamplesInAnAxonSignalAndInAFileOfItsOwn(String name, int knots)
      throws IOException {
    Random random = new Random(1);
    StringBuilder rows = new StringBuilder();
    for (int i = 0; i < 200; i++) {
      rows.append("\n" + i + "\t-65\t" + ((i >= 40 && i < 160 ? 200 : 0) + random.nextGaussian()));
    }
    String axon =
        "ATF\t1.0~1\t3~Signals=\tVm\t%s~Time (ms)\tTrace (mV)\tTrace (pA)".formatted(name);
    Path own =
        Files.writeString(
            folder.resolve("i.txt"), "t\t" + name + " (pA)" + rows.toString().replace("\t-65", ""));
    for (Recording recording :
        List.of(
            read(axon + rows, DEFAULTS),
            read("t,v~0,-65~199,-65", DEFAULTS.withStimulusFile(own)))) {
      assertThat(recording.sweeps().get(0).stimulus().orElseThrow().times()).hasSize(knots);
    }
  }

  @Test
  void aWideSpikesArtefactIsToldFromAPulseByItsCharge() throws IOException {
    // 1 ms out as the spike rises, and the same charge back over 6 ms.
    IntToDoubleFunction artefact = i -> i % 150 < 4 ? -180 : i % 150 < 28 ? 30 : 0;
    assertThat(measured(i -> i >= 400 && i < 1600 ? 200 + artefact.applyAsDouble(i) : 0).times())
        .containsExactly(0, 100, 100, 400, 400, 499.75);
    IntToDoubleFunction pulse = i -> i >= 900 && i < 928 ? 30 : 0;
    assertThat(measured(i -> i >= 400 && i < 1600 ? 200 + pulse.applyAsDouble(i) : 0).at(228))
        .isCloseTo(0.23, within(0.01));
  }

  @Test
  void otherCurrentsKeepTheirSamples() throws IOException {
    assertThat(measured(i -> i >= 400 && i < 1600 ? i / 4.0 : 0).times()).hasSize(2000);
    assertThat(measured(i -> (i >= 400 && i < 1600) || (i > 90 && i < 94) ? 200 : 0).times())
        .hasSize(2000);
  }

  @Test
  void axonTextGroupsColumnsBySignal() throws IOException {
    Sweep sweep = read(ATF, DEFAULTS).sweep("Trace #2");
    assertThat(sweep.values()).containsExactly(-60, -61);
    assertThat(sweep.sampleRateHz()).isEqualTo(10_000);
    assertThat(sweep.stimulus().orElseThrow().values()).containsOnly(0.05);
    assertThat(read(ATF, DEFAULTS.withChannel("Im")).sweeps())
        .hasSize(2)
        .allMatch(Sweep::isVoltageClamp);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          t,v~0,-65~0.0001,-64          | time_unit = "s"
          time,v~0,-65~0.001,-64        | time_unit = "s"
          t,v~0,-0.065~0.1,-0.064       | unit = "V"
          t,a,b~0,-65,-65~1,-64         | :3: expected 3 columns but found 2
          t,v~0,-65~1,oops~2,-64        | :3: column 2 is not a number
          t,v~oops,-65~1,-65~2,-64      | :2: the time is not a number
          t,v~0,-65~#DIV/0!,-6~2,-64    | :3: column 1 is not a number
          t,v~0,oops~1,-65~2,-64        | :2: this row has a time
          t,v~0,-65~1,-64~0,-65         | :4: the time in column 1 goes from
          t;v~0,5;-65~1.000;-64         | one decimal mark
          t,v~0,0,-65,5~0,1,-64,5       | :1: the header has 2 columns
          v (mV),i (pA)~-65,0~-64,0     | no column of times
          -65~-64                       | without times needs sample_rate
          t,v~0 ms,-65 mV~1 ms,-64 mV   | :3: there are no rows of numbers
          t,v~0,(65)~1,(64)             | the last is "1,(64)"
          t;v~1;NA;-65~2;1;-64~3;2;-63  | every column needs a name
          t,v~0,-65                     | fewer than two samples
          """)
  void faultsAreNamed(String rows, String cause) {
    assertThatThrownBy(() -> read(rows, DEFAULTS))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aSettingAboveANoteIsNoHeader() throws IOException {
    Recording recording = read("Duration (s),2~Data~0,-65.5~0.1,-64", DEFAULTS);
    assertThat(recording.sweep("0").times()).containsExactly(0, 0.1);
  }

  @ParameterizedTest
  @ValueSource(strings = {ATF, "Title~\"time\",v,i~s,mV,pA~0,-65,0~0.1,-64.5,10~0.2,-64,10~"})
  void damagedFilesGiveSweepsOrAClearError(String rows) throws IOException {
    DamagedRecordings.check(folder.resolve("v.txt"), rows.replace('~', '\n').getBytes(UTF_8));
  }
}
