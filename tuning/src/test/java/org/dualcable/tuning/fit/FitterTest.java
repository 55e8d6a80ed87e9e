package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.zip.CRC32;
import org.dualcable.ad.Real;
import org.dualcable.solver.ModelException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FitterTest {
  private static final FitProblem PASSIVE =
      Synthetic.passive().problem(0).startingAt(Map.of("g", 1.3e-4, "e", -64.0, "cm", 1.2));

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(Optimiser.class)
  void everyOptimiserFindsAPassiveCell(Optimiser optimiser) {
    FitOptions options = FitOptions.defaults().withOptimiser(optimiser).withMaxSimulations(900);
    FitResult result = Fitter.fit(PASSIVE, options);
    assertThat(result.rmsError()).isLessThan(0.33);
    assertThat(result.values().get("g")).isCloseTo(1e-4, withinPercentage(5));
    assertThat(result.best().history().stream().map(Progress::loss).toList())
        .isSortedAccordingTo(Comparator.reverseOrder());
  }

  @ParameterizedTest
  @EnumSource(Optimiser.class)
  void everyOptimiserRespectsBoundsAndLimits(Optimiser optimiser) {
    FitProblem bounded = PASSIVE.withBounds("cm", 1.15, 2).withBounds("g", 1.3e-4, 1.3e-4);
    FitResult result =
        Fitter.fit(bounded, FitOptions.defaults().withOptimiser(optimiser).withMaxSimulations(60));
    assertThat(result.values().get("cm")).isBetween(1.15, 2.0);
    assertThat(result.values().get("g")).isEqualTo(1.3e-4);
    assertThat(result.simulations()).isLessThanOrEqualTo(60);
    assertThat(result.loss()).isLessThan(Objective.of(bounded).loss(bounded.start()));
  }

  @ParameterizedTest
  @EnumSource(Optimiser.class)
  void anInterruptedFitResumesToTheSameResult(Optimiser optimiser) {
    FitOptions options = FitOptions.defaults().withOptimiser(optimiser).withMaxSimulations(50);
    FitOptions interrupted =
        options
            .withCheckpoint(folder, false)
            .withListener(
                progress -> {
                  if (progress.simulations() == 4) {
                    Thread.currentThread().interrupt();
                  }
                });
    assertThatThrownBy(() -> Fitter.fit(PASSIVE, interrupted))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();

    FitResult resumed = Fitter.fit(PASSIVE, options.withCheckpoint(folder, true));
    FitResult whole = Fitter.fit(PASSIVE, options);
    assertThat(resumed.values()).isEqualTo(whole.values());
    assertThat(resumed.simulations()).isEqualTo(whole.simulations());
  }

  @Test
  void refusesAForeignOrDamagedCheckpoint() throws IOException {
    Fitter.fit(PASSIVE, FitOptions.defaults().withCheckpoint(folder, false));
    FitOptions resume = FitOptions.defaults().withCheckpoint(folder, true);
    FitProblem otherData = Synthetic.passive().problem(1).startingAt(PASSIVE.model().parameters());
    assertThatThrownBy(() -> Fitter.fit(otherData, resume))
        .hasMessageContaining("another model, data");

    Path file = folder.resolve("start-0.bin");
    byte[] whole = Files.readAllBytes(file);
    Random random = new Random(0);
    for (int trial = 0; trial < 20; trial++) {
      byte[] damaged =
          trial % 2 == 0
              ? whole.clone()
              : Arrays.copyOf(whole, 1 + random.nextInt(whole.length - 1));
      damaged[random.nextInt(damaged.length)] ^= 4;
      Files.write(file, damaged);
      assertThatThrownBy(() -> Fitter.fit(PASSIVE, resume))
          .isInstanceOf(CheckpointException.class)
          .hasMessageContaining("damaged");
    }
  }

  @Test
  void goesOnFromTheBestOfACheckpointWithOtherRounding() {
    FitOptions adam = FitOptions.defaults().withOptimiser(Optimiser.ADAM).withMaxSimulations(20);
    FitResult before = Fitter.fit(PASSIVE, adam.withCheckpoint(folder, false));
    FitProblem nudged =
        FitProblem.of(
            PASSIVE.model(),
            PASSIVE.settings(),
            List.of(PASSIVE.sweeps().get(0).with("amplitude", -0.05 * (1 + 1e-12))));
    FitResult after = Fitter.fit(nudged, adam.withCheckpoint(folder, true));
    assertThat(after.best().ending()).startsWith("began again");
    assertThat(after.best().history().get(0).loss())
        .isCloseTo(before.loss(), withinPercentage(1e-6));
    assertThat(after.loss()).isLessThan(before.loss());
    assertThat(Fitter.fit(nudged, adam.withCheckpoint(folder, true)).values())
        .isEqualTo(after.values());
  }

  @Test
  void goesOnFromTheBestOfACheckpointWithOtherSteps() throws IOException {
    FitResult before = Fitter.fit(PASSIVE, FitOptions.defaults().withCheckpoint(folder, false));
    Path file = folder.resolve("start-0.bin");
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file));
    int firstQuestion = 36 + 16 * PASSIVE.parameters().size();
    bytes.putLong(firstQuestion, 0);
    CRC32 crc = new CRC32();
    crc.update(bytes.array(), 0, bytes.limit() - 8);
    Files.write(file, bytes.putLong(bytes.limit() - 8, crc.getValue()).array());
    FitResult after = Fitter.fit(PASSIVE, FitOptions.defaults().withCheckpoint(folder, true));
    assertThat(after.best().ending()).startsWith("began again");
    assertThat(after.best().history().get(0).loss()).isEqualTo(before.loss());
  }

  @Test
  void startsRunAloneMergeAsThreadsDo() throws Exception {
    FitProblem problem = Synthetic.squid().problem(0).withBounds("gna", 0.05, 0.3);
    FitOptions options = FitOptions.defaults().withStarts(3).withSeed(7).withMaxSimulations(12);
    List<StartResult> alone = new ArrayList<>();
    for (int start : new int[] {2, 0, 1}) {
      ByteArrayOutputStream wire = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(wire)) {
        out.writeObject(Fitter.runStart(problem, options.withThreads(2), start));
      }
      alone.add(
          (StartResult)
              new ObjectInputStream(new ByteArrayInputStream(wire.toByteArray())).readObject());
    }
    FitResult merged = Fitter.merge(problem, options, alone);
    FitResult local = Fitter.fit(problem, options.withThreads(3));
    assertThat(merged.values()).isEqualTo(local.values());
    assertThat(merged.starts().stream().map(StartResult::values).toList())
        .doesNotHaveDuplicates()
        .isEqualTo(local.starts().stream().map(StartResult::values).toList());
  }

  @Test
  void aStartThatDivergesIsReportedAndTheOthersFinish() {
    // Half of these random starts have a negative capacitance.
    FitOptions options =
        FitOptions.defaults().withOptimiser(Optimiser.LEVENBERG_MARQUARDT).withStarts(8);
    FitResult result = Fitter.fit(PASSIVE.withBounds("cm", -3, 3), options);
    assertThat(result.starts())
        .filteredOn(StartResult::diverged)
        .isNotEmpty()
        .allSatisfy(start -> assertThat(start.ending()).contains("diverged"));
    assertThat(result.rmsError()).isLessThan(0.33);
  }

  @Test
  void stopsAtAGivenLoss() {
    FitOptions options = FitOptions.defaults().withOptimiser(Optimiser.ADAM).withStopAtLoss(4);
    assertThat(Fitter.fit(PASSIVE, options).loss()).isBetween(3.0, 4.0);
  }

  @Test
  void heldOutSweepsArePredictedButNotFitted() {
    FitSweep fitted = PASSIVE.sweeps().get(0);
    FitSweep wrong = fitted.with("amplitude", 0.05).asHeldOut();
    FitResult result =
        Fitter.fit(FitProblem.of(PASSIVE.model(), PASSIVE.settings(), List.of(wrong, fitted)));
    assertThat(result.values()).isEqualTo(Fitter.fit(PASSIVE).values());
    assertThat(result.heldOutRmsError()).isGreaterThan(5);
  }

  @Test
  void fitsALossOfTheUsersOwn() {
    FitProblem problem =
        Synthetic.passive()
            .problem(0, target -> target.withLoss(FitterTest::meanAbsoluteError))
            .startingAt(PASSIVE.model().parameters());
    FitResult result = Fitter.fit(problem, FitOptions.defaults().withMaxSimulations(150));
    assertThat(result.values().get("g")).isCloseTo(1e-4, withinPercentage(5));
    assertThat(result.uncertainty().standardError("g")).isEmpty();
    FitOptions squares = FitOptions.defaults().withOptimiser(Optimiser.LEVENBERG_MARQUARDT);
    assertThatThrownBy(() -> Fitter.fit(problem, squares)).isInstanceOf(ModelException.class);
  }

  static <T extends Real<T>> T meanAbsoluteError(double[] times, List<T> model, double[] data) {
    T sum = model.get(0).constant(0);
    for (int i = 0; i < times.length; i++) {
      sum = sum.add(model.get(i).sub(data[i]).abs());
    }
    return sum.div(times.length);
  }

  @Test
  void refusesProblemsThatMakeNoSense() {
    assertThatThrownBy(() -> PASSIVE.withBounds("g", 1, 2))
        .hasMessageContaining("outside its bounds");
    assertThatThrownBy(() -> PASSIVE.withBounds("gg", 1, 2))
        .hasMessageContaining("not a parameter");
    assertThatThrownBy(() -> Synthetic.passive().problem(0, target -> target.withWindow(500, 600)))
        .hasMessageContaining("under two samples");
    assertThatThrownBy(() -> Fitter.fit(PASSIVE.startingAt(Map.of("cm", -1.0))))
        .isInstanceOf(ModelException.class);
  }
}
