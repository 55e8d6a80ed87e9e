package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.dualcable.cli.internal.options.UserMechanisms;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.Fitter;
import org.dualcable.tuning.fit.Optimiser;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Two models of hERG, fitted to the real current of Beattie et al. 2018. */
@Tag("slow")
class HergFitTest {
  private static final Path OWN =
      Path.of(System.getProperty("dualcable.root"), "formats/src/test/resources/reference/herg");
  private static final Path SHARED =
      Path.of(System.getProperty("dualcable.shared"), "reference/herg");
  private static final FitOptions DESCENT =
      FitOptions.defaults().withOptimiser(Optimiser.LEVENBERG_MARQUARDT);

  /** A model file whose paths lead to the shared data. */
  private static ModelFile read(Path file, String mechanism) throws IOException {
    assumeTrue(
        Files.isDirectory(SHARED) || Boolean.getBoolean("dualcable.shared.required"),
        "the reference data folder " + SHARED + " is absent");
    ModelOptions options =
        ModelOptions.defaults()
            .withMechanisms(UserMechanisms.load(List.of(OWN.resolve(mechanism))));
    return ModelFile.parse(Files.readString(file), SHARED, options);
  }

  @Test
  void twoGatesReachThePublishedOptimumFromTheirBoundsAlone() throws IOException {
    FitResult fit =
        Fitter.fit(
            FitFile.of(read(SHARED.resolve("fit.toml"), "Herg.java")).problem(),
            DESCENT.withStarts(2));
    read(OWN.resolve("model.toml"), "Herg.java")
        .model()
        .parameters()
        .forEach(
            (name, value) ->
                assertThat(fit.values().get(name)).as(name).isCloseTo(value, withinPercentage(1)));
    assertThat(fit.rmsError()).isLessThan(0.0317);
    assertThat(fit.heldOutRmsError()).isCloseTo(0.1, within(5e-4));
    assertThat(fit.uncertainty().misfits()).anyMatch(text -> text.contains("too narrow"));
  }

  @Test
  void fiveStatesFitBetterFromTheirPublishedValues() throws IOException {
    FitOptions options = DESCENT.withStopAtLoss(0.0245 * 0.0245);
    assertThat(
            Fitter.fit(FitFile.of(read(OWN.resolve("wang.toml"), "Wang.java")).problem(), options)
                .rmsError())
        .isLessThan(0.0245);
  }
}
