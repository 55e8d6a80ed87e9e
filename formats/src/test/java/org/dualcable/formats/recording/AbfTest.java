package org.dualcable.formats.recording;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.dualcable.formats.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The fixtures have two sweeps of 128 samples at 1 kHz. Channel 0 is a current that steps from 10
 * to 60 pA, and channel 1 a voltage of -70 mV. The command has one epoch of 40 samples at 100 pA,
 * which grows by 50 pA and 10 samples in the second sweep.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here comes from allocate.
class AbfTest {
  private static final int PROTOCOL = 512;
  private static final int OUTPUT = 1536;
  private static final int EPOCH = 2048;

  @TempDir Path folder;

  private static ByteBuffer withSamples(int dataStart) {
    ByteBuffer file = ByteBuffer.allocate(dataStart + 1024).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < 256; i++) {
      boolean on = i % 128 >= 2 && i % 128 < 42 + 10 * (i / 128);
      file.putShort(dataStart + 4 * i, (short) (on ? 120 : 20))
          .putShort(dataStart + 4 * i + 2, (short) -140);
    }
    return file;
  }

  private static void text(ByteBuffer file, int at, String text) {
    file.put(at, text.getBytes(ISO_8859_1));
  }

  private static ByteBuffer version1() {
    ByteBuffer file = withSamples(6144);
    text(file, 0, "ABF ");
    file.putFloat(4, 1.83f).putShort(8, (short) 5).putInt(10, 512).putInt(16, 2).putInt(40, 12);
    file.putShort(120, (short) 2).putFloat(122, 500).putFloat(244, 10).putInt(252, 10);
    for (int i = 0; i < 2; i++) {
      file.putShort(410 + 2 * i, (short) i)
          .putFloat(730 + 4 * i, 1)
          .putFloat(922 + 4 * i, 2)
          .putFloat(1050 + 4 * i, 1);
    }
    text(file, 442, "Im        Vm");
    text(file, 602, "pA      mV");
    text(file, 1346, "pA");
    file.putShort(2296, (short) 1).putShort(2300, (short) 1).putShort(2308, (short) 1);
    return file.putFloat(2348, 100).putFloat(2428, 50).putInt(2508, 40).putInt(2588, 10);
  }

  static ByteBuffer version2() {
    ByteBuffer file = withSamples(3072);
    text(file, 0, "ABF2");
    file.putInt(12, 2);
    int[][] sections = {
      {76, 1, 512, 1},
      {92, 2, 128, 2},
      {108, 3, 256, 1},
      {156, 4, 48, 1},
      {220, 5, 64, 4},
      {236, 6, 2, 512}
    };
    for (int[] section : sections) {
      file.putInt(section[0], section[1])
          .putInt(section[0] + 4, section[2])
          .putInt(section[0] + 8, section[3]);
    }
    file.putShort(PROTOCOL, (short) 5)
        .putFloat(PROTOCOL + 2, 1000)
        .putFloat(PROTOCOL + 110, 10)
        .putInt(PROTOCOL + 118, 10);
    for (int i = 0; i < 2; i++) {
      int at = 1024 + 128 * i;
      file.putFloat(at + 28, 1)
          .putFloat(at + 40, 2)
          .putFloat(at + 48, 1)
          .putInt(at + 74, 1 + 2 * i)
          .putInt(at + 78, 2 + 2 * i);
    }
    file.putInt(OUTPUT + 28, 2).putShort(OUTPUT + 40, (short) 1).putShort(OUTPUT + 42, (short) 1);
    file.putShort(EPOCH + 4, (short) 1).putFloat(EPOCH + 6, 100).putFloat(EPOCH + 10, 50);
    text(file, 2560 + 44, "Im\0pA\0Vm\0mV\0");
    return file.putInt(EPOCH + 14, 40)
        .putInt(EPOCH + 18, 10)
        .putInt(EPOCH + 22, 20)
        .putInt(EPOCH + 26, 4);
  }

  private Recording read(byte[] bytes, RecordingOptions options) throws IOException {
    return RecordingFiles.read(Files.write(folder.resolve("cell.ABF"), bytes), options);
  }

  private Recording read(ByteBuffer file) throws IOException {
    return read(file.array(), RecordingOptions.defaults());
  }

  private Stimulus stimulus(ByteBuffer file, String sweep) throws IOException {
    return read(file).sweep(sweep).stimulus().orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void findsTheVoltageAndStartsEpochsAfterTheLeadIn(int version) throws IOException {
    Sweep sweep = read(version == 1 ? version1() : version2()).sweep("1");
    assertThat(sweep.values()).hasSize(128).containsOnly(-70);
    assertThat(sweep.sampleRateHz()).isEqualTo(1000);
    assertThat(sweep.stimulus().orElseThrow().times()).containsExactly(0, 2, 2, 52, 52, 128);
    assertThat(sweep.stimulus().orElseThrow().values()).containsExactly(0, 0, 0.15, 0.15, 0, 0);
  }

  @Test
  void rampsStartFromTheHoldingLevel() throws IOException {
    Stimulus ramp =
        stimulus(version2().putShort(EPOCH + 4, (short) 2).putFloat(OUTPUT + 12, -20), "0");
    assertThat(ramp.times()).containsExactly(0, 2, 42, 42, 128);
    assertThat(ramp.values()).containsExactly(-0.02, -0.02, 0.1, -0.02, -0.02);
  }

  @ParameterizedTest
  @CsvSource({
    "3, 0.1, 0.1, 0",
    "4, 0.025, 0.075, 0.0625",
    "5, 0.00245, 0.02061, 0.1",
    "7, 0.1, -0.1, 0"
  })
  void trainsRepeat(short type, double after1, double after3, double after10) throws IOException {
    Stimulus train = stimulus(version2().putShort(EPOCH + 4, type), "0");
    assertThat(new double[] {train.at(23), train.at(25), train.at(32), train.at(42)})
        .containsExactly(new double[] {after1, after3, after10, 0}, within(1e-5));
  }

  @Test
  void theLastLevelCanHoldIntoTheNextSweep() throws IOException {
    assertThat(stimulus(version2().putShort(OUTPUT + 44, (short) 1), "1").values())
        .containsExactly(0.1, 0.1, 0.15, 0.15);
  }

  @Test
  void aMislabelledCommandGetsItsLevelsFromTheCurrent() throws IOException {
    Stimulus step = stimulus(version2().putInt(OUTPUT + 28, 4), "0");
    assertThat(step.times()).containsExactly(0, 2, 2, 42, 42, 128);
    assertThat(step.values()).containsExactly(0.01, 0.01, 0.06, 0.06, 0.01, 0.01);
  }

  @Test
  void aVoltageThatObeysTheCommandMeansVoltageClamp() throws IOException {
    ByteBuffer file = version2().putInt(OUTPUT + 28, 4).putInt(1024 + 78, 4).putInt(1152 + 78, 2);
    Sweep sweep =
        read(file.array(), RecordingOptions.defaults().withJunctionPotential(10)).sweep("0");
    assertThat(sweep.isVoltageClamp()).isTrue();
    assertThat(sweep.values()).containsOnly(-0.07);
    assertThat(sweep.stimulus().orElseThrow().at(10)).isEqualTo(90);
  }

  @Test
  void aCommandFromAnotherFileGivesWayToTheRecordedCurrent() throws IOException {
    Recording recording = read(version2().putShort(OUTPUT + 42, (short) 2));
    assertThat(recording.warnings()).anyMatch(warning -> warning.contains("stimulus file"));
    assertThat(recording.sweep("0").stimulus().orElseThrow().at(10)).isEqualTo(0.06);
  }

  @Test
  void aUserListSetsALevelOrALength() throws IOException {
    ByteBuffer file = version2().putInt(172, 4).putInt(176, 64).putInt(180, 1);
    // The list takes the epochs' block, and the epochs move to the end of the file.
    ByteBuffer longer = ByteBuffer.allocate(4608).order(ByteOrder.LITTLE_ENDIAN).put(file.array());
    longer
        .put(4096, file.array(), EPOCH, 48)
        .putInt(156, 8)
        .putInt(EPOCH + 8, 5)
        .putShort(EPOCH + 6, (short) 0);
    text(longer, 2560 + 56, "7, 30");
    assertThat(stimulus(longer.putShort(EPOCH + 4, (short) 21), "1").at(10)).isEqualTo(0.03);
    assertThat(stimulus(longer.putShort(EPOCH + 4, (short) 31), "0").times())
        .containsExactly(0, 2, 2, 9, 9, 128);
  }

  @Test
  void aCurrentThatDepartsFromTheCommandIsToldOfAndCanBePlayed() throws IOException {
    assertThat(read(version2()).warnings())
        .anyMatch(warning -> warning.contains("sweep \"0\" it is 60.0 pA, and the command 100 pA"));
    ByteBuffer faithful =
        version2().putFloat(OUTPUT + 12, 10).putFloat(EPOCH + 6, 60).putFloat(EPOCH + 10, 0);
    assertThat(read(faithful).warnings()).noneMatch(warning -> warning.contains("departs"));
    Recording played =
        read(version2().array(), RecordingOptions.defaults().withStimulusAs("samples"));
    assertThat(played.sweep("0").stimulus().orElseThrow().at(10)).isEqualTo(0.06);
  }

  @Test
  void aResponseInTheCommandsUnitIsImplausibleAndCanBeCorrected() throws IOException {
    byte[] twoCurrents = version2().putInt(1152 + 78, 2).array();
    RecordingOptions second = RecordingOptions.defaults().withChannel("Vm");
    assertThat(read(twoCurrents, second).warnings())
        .singleElement()
        .asString()
        .contains("both currents");
    assertThat(read(twoCurrents, second.withUnit("mV")).warnings())
        .anyMatch(warning -> warning.contains("unit is not used"));
    Sweep sweep =
        read(twoCurrents, second.withUnit("mV").withOverridingUnits(true).withGain(0.5)).sweep("0");
    assertThat(sweep.values()).containsOnly(-35);
    assertThat(sweep.stimulus().orElseThrow().at(10)).isEqualTo(0.1);
    assertThat(
            read(twoCurrents, second.withStimulusUnit("mV"))
                .sweep("0")
                .stimulus()
                .orElseThrow()
                .at(10))
        .isEqualTo(100);
  }

  @Test
  void optionsThatTheFileLeavesNoRoomForAreToldOf() throws IOException {
    RecordingOptions options = RecordingOptions.defaults().withTimeUnit("s").withSampleRate(5);
    assertThat(String.join("\n", read(version2().array(), options).warnings()))
        .contains("time_unit is not used", "sample_rate is not used");
  }

  @Test
  void aGapFreeFileIsOneSweep() throws IOException {
    assertThat(read(version2().putShort(PROTOCOL, (short) 3)).sweeps())
        .extracting(Sweep::samples)
        .containsExactly(256);
  }

  @Test
  void faultsAreNamed() throws IOException {
    RecordingOptions defaults = RecordingOptions.defaults();
    byte[] valid = version2().array();
    assertThat(read(valid, defaults.withChannel("Im")).sweep("0").isVoltageClamp()).isTrue();
    assertThatThrownBy(() -> read(valid, defaults.withChannel("2")))
        .hasMessageContaining("\"Im\", \"Vm\"");
    assertThatThrownBy(() -> read(Arrays.copyOf(valid, 3500), defaults))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("truncated");
    assertThatThrownBy(() -> read(new byte[99], defaults)).hasMessageContaining("not an ABF");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void damagedFilesGiveSweepsOrAClearError(int version) throws IOException {
    DamagedRecordings.check(
        folder.resolve("cell.abf"), (version == 1 ? version1() : version2()).array());
  }
}
