package org.dualcable.cli.internal.info;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.formats.InputException;
import org.dualcable.formats.morphology.MorphologyFiles;
import org.dualcable.formats.morphology.MorphologyOptions;
import org.dualcable.solver.Morphology;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The options of {@code info} for a morphology, and what it tells of one. */
final class MorphologyInfo {
  @Option(
      names = "--swc-convention",
      paramLabel = "NAME",
      converter = Convention.class,
      description = "Morphologies: neuron (the default) or frusta.")
  MorphologyOptions.SwcConvention convention = MorphologyOptions.SwcConvention.NEURON;

  @Option(
      names = "--scale",
      paramLabel = "X",
      description = "Morphologies: multiplies coordinates and radii.")
  @Nullable Double scale;

  @Option(
      names = "--min-radius",
      paramLabel = "UM",
      description = "Morphologies: raises smaller radii to this.")
  double minRadius;

  @Option(
      names = "--detached",
      paramLabel = "WHAT",
      converter = Treatment.class,
      description = "Morphologies: refuse (the default), drop or attach other trees.")
  MorphologyOptions.Detached detached = MorphologyOptions.Detached.REFUSE;

  void describe(Path file, Facts facts, Consumer<String> warnings) {
    Morphology cell = MorphologyFiles.read(file, options(file), warnings);
    facts
        .put("kind", "morphology")
        .put("sections", cell.branches().size())
        .put("total_length_um", cell.length())
        .put("total_area_um2", cell.area());
    Map<String, List<Morphology.Branch>> regions = new LinkedHashMap<>();
    for (Morphology.Branch branch : cell.branches()) {
      regions.computeIfAbsent(branch.region(), unused -> new ArrayList<>()).add(branch);
    }
    List<List<Object>> rows = new ArrayList<>();
    regions.forEach(
        (region, branches) ->
            rows.add(
                List.of(
                    region,
                    branches.size(),
                    branches.stream().mapToDouble(Morphology.Branch::length).sum(),
                    branches.stream().mapToDouble(Morphology.Branch::area).sum())));
    facts.table("regions", List.of("name", "sections", "length_um", "area_um2"), rows);
  }

  private MorphologyOptions options(Path file) {
    try {
      MorphologyOptions options =
          MorphologyOptions.defaults()
              .withSwcConvention(convention)
              .withMinRadius(minRadius)
              .withDetached(detached);
      return scale == null ? options : options.withScale(scale);
    } catch (IllegalArgumentException e) {
      throw new InputException(file, String.valueOf(e.getMessage()));
    }
  }

  static final class Convention
      implements CommandLine.ITypeConverter<MorphologyOptions.SwcConvention> {
    @Override
    public MorphologyOptions.SwcConvention convert(String text) {
      return SharedOptions.choice(MorphologyOptions.SwcConvention.class, text);
    }
  }

  static final class Treatment implements CommandLine.ITypeConverter<MorphologyOptions.Detached> {
    @Override
    public MorphologyOptions.Detached convert(String text) {
      return SharedOptions.choice(MorphologyOptions.Detached.class, text);
    }
  }
}
