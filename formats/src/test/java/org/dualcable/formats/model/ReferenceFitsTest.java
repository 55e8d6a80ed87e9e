package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.dualcable.formats.SharedData;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.Fitter;
import org.dualcable.tuning.fit.StartResult;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ReferenceFitsTest {
  private static FitProblem reference(String name) {
    return FitFile.of(ModelFile.read(SharedData.path("reference/" + name + "/model.toml")))
        .problem();
  }

  private static boolean isWithinThreePercent(Map<String, Double> values) {
    String truth;
    try {
      truth = Files.readString(SharedData.path("reference/fit-spiking/truth.json"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    List<MatchResult> entries =
        Pattern.compile("\"(\\w+)\": ([-\\d.e]+)").matcher(truth).results().toList();
    assertThat(entries).hasSize(values.size());
    return entries.stream()
        .allMatch(
            entry ->
                Math.abs(values.get(entry.group(1)) / Double.parseDouble(entry.group(2)) - 1)
                    < 0.03);
  }

  @Test
  void recoversTheSpikingCell() {
    assertThat(Fitter.fit(reference("fit-spiking")).values())
        .matches(ReferenceFitsTest::isWithinThreePercent);
  }

  @Tag("slow")
  @Test
  void recoversTheSpikingCellFromRandomStarts() {
    List<StartResult> random =
        Fitter.fit(reference("fit-spiking"), FitOptions.defaults().withStarts(21))
            .starts()
            .subList(1, 21);
    assertThat(random)
        .filteredOn(start -> isWithinThreePercent(start.values()))
        .hasSizeGreaterThanOrEqualTo(18);
  }

  @Tag("slow")
  @Test
  void matchesTheOliveCellAndSaysThatItIsSloppy() {
    FitResult result = Fitter.fit(reference("fit-olive"));
    assertThat(result.rmsError()).isLessThan(0.2);
    assertThat(result.uncertainty().findings())
        .filteredOn(text -> !text.contains(" bound"))
        .extracting(text -> text.split(" ", 2)[0])
        .isNotEmpty()
        .doesNotHaveDuplicates();
  }
}
