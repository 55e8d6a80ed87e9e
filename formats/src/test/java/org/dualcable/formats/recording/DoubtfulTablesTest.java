package org.dualcable.formats.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.dualcable.formats.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables that could be misread without a word. In these fixtures a tilde ends a row. */
class DoubtfulTablesTest {
  private static final RecordingOptions DEFAULTS = RecordingOptions.defaults();

  @TempDir Path folder;

  private Recording read(String rows, RecordingOptions options) throws IOException {
    return RecordingFiles.read(
        Files.writeString(folder.resolve("v.csv"), rows.replace('~', '\n')), options);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"t\",\"v\"~\"1\",0,-70~\"2\",0.1,-69~\"3\",0.2,-68",
        "time\tv~Sweep 1~1\t0\t-70~2\t0.1\t-69~3\t0.2\t-68",
        "time\tv~4\t0\t-70~5\t0.1\t-69~9\t0.2\t-68",
        "\"V1\" \"V2\"~\"1\" 0 -70~\"2\" 0.1 -69~\"3\" 0.2 -68",
        "\"\",\"x\",\"y\"~\"1\",0,-70~\"2\",0.1,-69~\"3\",0.2,-68",
        "t,v~0,-70~0.1,-69.5~0.1,-68.5~0.2,-68",
        "t,v,ca (mM),dvdt_mV/ms~0,-70,5,7~0.1,-69,5,7~0.2,-68,5,7",
        "time,v,i~ms,mV,pA/pF~0,-70,5~0.1,-69,5~0.2,-68,5",
        "t (m s),v (milli volts),Im (pA/pF)~0,-70,1~0.1,-69,1~0.2,-68,1",
        "t,v (soma)~0,-70~0.1,-69~0.2,-68~0.3,0~0.4,0"
      })
  void eachIsTheSameSweep(String rows) throws IOException {
    List<Sweep> sweeps = read(rows, DEFAULTS).sweeps();
    assertThat(sweeps).hasSize(1);
    assertThat(sweeps.get(0).times()).containsExactly(0, 0.1, 0.2);
    assertThat(sweeps.get(0).values()).containsExactly(-70, -69, -68);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          t,I [mA/cm2]~0,-2~1,-30       | are in mA/cm2
          t,Im_pA/pF~0,-2~1,-30         | are in pA/pF
          t,g (nS)~0,2~1,30             | are in nS
          t,F (%)~0,2~1,30              | are in %
          Time (h),v~0,-70~1,-60        | times are in h
          t (samples),v~0,-70~1,-60     | times are in samples
          t,v_mV,i_pA~0,70-,0~1,60-,5   | column 2 is not a number
          t,v~1,-70~1,-60               | are the same
          t,v~0,-65,5~1,-64,5           | the header has 2 columns
          """)
  void theCauseIsNamed(String rows, String cause) {
    assertThatThrownBy(() -> read(rows, DEFAULTS))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          t,v (V)~0,-70~1,-60               | 70000 mV is implausible
          t,v (mV)~0,-0.07~1,-0.06          | 0.0700 mV is implausible
          t,i (nA)~0,-700~1,-600            | 700 nA is implausible
          t,i (pA)~0,-7e-10~1,0             | 7.00e-13 nA is implausible
          t,v,i (A)~0,-70,0~1,-60,100       | stimulus whose largest size is 1.00e+11 nA
          t (s),v_mV~0,-70~0.1,-60          | 100 ms apart are implausible
          t (ms),v_mV~0,-70~0.0001,-60      | 0.000100 ms apart are implausible
          """)
  void implausibleMagnitudesAreToldOf(String rows, String warning) throws IOException {
    assertThat(read(rows, DEFAULTS).warnings()).singleElement().asString().contains(warning);
  }

  @Test
  void rowNumbersWithNoHeaderAreSuspected() throws IOException {
    assertThat(read("1 0 -70~2 0.1 -69~3 0.2 -68", DEFAULTS).warnings())
        .anyMatch(warning -> warning.contains("the second rises as times do"));
  }

  @Test
  void optionsPrevailOverStatedUnitsOnlyWhenToldTo() throws IOException {
    String rows = "t (s),v (mV)~0,-0.07~0.1,-0.06";
    RecordingOptions options = DEFAULTS.withUnit("V").withTimeUnit("ms");
    Recording kept = read(rows, options);
    assertThat(kept.sweep("v").values()).containsExactly(-0.07, -0.06);
    assertThat(kept.warnings()).filteredOn(warning -> warning.contains("is not used")).hasSize(2);
    Recording corrected = read(rows, options.withOverridingUnits(true));
    assertThat(corrected.warnings()).isEmpty();
    assertThat(corrected.sweep("v").times()).containsExactly(0, 0.1);
    assertThat(corrected.sweep("v").values())
        .containsExactly(new double[] {-70, -60}, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-70~-69.5",
        "Vm (V)~-0.07~-0.0695",
        "Vm~mV~-70~-69.5",
        "v,i~mV,pA~-70,0~-69.5,5",
        "-70~-69,5"
      })
  void aSampleRateStandsForTheTimes(String rows) throws IOException {
    Sweep sweep = read(rows, DEFAULTS.withSampleRate(4000)).sweeps().get(0);
    assertThat(sweep.times()).containsExactly(0, 0.25);
    assertThat(sweep.values()).containsExactly(new double[] {-70, -69.5}, within(1e-12));
  }

  @Test
  void aRepeatedTimeIsAJumpOfAStimulusOrAWaveform() throws IOException {
    Stimulus ramp =
        read("t,v,i_nA~0,-70,0~5,-70,0~5,-70,1~10,-60,2", DEFAULTS)
            .sweep("v")
            .stimulus()
            .orElseThrow();
    assertThat(new double[] {ramp.at(4), ramp.at(5), ramp.at(7.5)}).containsExactly(0, 1, 1.5);
    Sweep waveform = read("t,v~0,-70~5,-70~5,0~10,0", DEFAULTS.asSignalIn("mV")).sweep("v");
    assertThat(waveform.times()).containsExactly(0, Math.nextDown(5.0), 5, 10);
    assertThat(waveform.values()).containsExactly(-70, -70, 0, 0);
  }

  /** A step of 200 pA with noise of one size throughout, and more of it during the step. */
  private Recording noisyStep(String header, double always, double during, RecordingOptions options)
      throws IOException {
    Random random = new Random(1);
    StringBuilder rows = new StringBuilder(header);
    for (int i = 0; i < 2000; i++) {
      double step = i >= 400 && i < 1600 ? 200 : 0;
      double current = step + (always + during * step / 200) * random.nextGaussian();
      rows.append(
          "~" + i / 4.0 + ",-65," + current + (header.endsWith("cmd_pA") ? "," + 2 * step : ""));
    }
    return read(rows.toString(), options);
  }

  @ParameterizedTest
  @CsvSource({
    "i_pA, 3, 0, auto, 6",
    "i_pA, 3, 0, samples, 2000",
    "i_pA, 0, 10, auto, 1200",
    "i_pA, 1, 30, auto, 2000",
    "i_pA, 50, 0, auto, 2000",
    "command_pA, 3, 0, auto, 2000",
    "command_pA, 3, 0, step, 6"
  })
  void onlyAnInstrumentsNoiseIsRemoved(
      String column, double always, double during, String how, int knots) throws IOException {
    Stimulus stimulus =
        noisyStep("t,v," + column, always, during, DEFAULTS.withStimulusAs(how))
            .sweep("v")
            .stimulus()
            .orElseThrow();
    assertThat(stimulus.times().length).isCloseTo(knots, withinPercentage(1));
  }

  @Test
  void aCommandBesideItsRecordIsPlayedAndCompared() throws IOException {
    Recording recording = noisyStep("t,v,i_pA,cmd_pA", 3, 0, DEFAULTS);
    assertThat(recording.sweep("v").stimulus().orElseThrow().at(200)).isEqualTo(0.4);
    assertThat(recording.warnings())
        .singleElement()
        .asString()
        .contains("200 pA, and the command 400 pA");
  }
}
