package org.dualcable.cli.internal.fit;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.formats.internal.report.FitReport;
import org.dualcable.formats.internal.report.Page;
import org.dualcable.formats.internal.results.FitJson;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.StartResult;

/** What {@code fit} and {@code score} leave in their folder. */
public final class FitOutput {
  private FitOutput() {}

  /** What a result says about its data, and about how it was measured. */
  public static List<String> warnings(FitResult result) {
    return Stream.concat(ReversedSign.warnings(result).stream(), result.warnings().stream())
        .toList();
  }

  static void write(
      FitResult result,
      FitOptions chosen,
      FitFile described,
      ModelFile file,
      OutputFolder folder,
      String title,
      Path out,
      SharedOptions options) {
    List<String> late = warnings(result);
    late.forEach(options::warn);
    List<String> warnings = Stream.concat(file.warnings().stream(), late.stream()).toList();
    result.starts().stream()
        .filter(StartResult::diverged)
        .forEach(start -> options.warn("start " + start.start() + ": " + start.ending()));
    folder.write(
        "result.json",
        FitJson.of(result, chosen, file)
            .put("model", file.path())
            .put("warnings", warnings)
            .toString());
    Map<String, Double> values = new LinkedHashMap<>(result.values());
    values.putAll(result.currents());
    String fitted = described.withValues(values, out);
    folder.write("fitted.toml", fitted);
    Page page = new Page(title);
    warnings.forEach(page::warning);
    folder.write("report.html", FitReport.addTo(page, result, file, fitted).html());
    folder.commit();
  }
}
