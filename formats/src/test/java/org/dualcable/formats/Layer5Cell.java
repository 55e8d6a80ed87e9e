package org.dualcable.formats;

import java.nio.file.Path;
import java.util.Map;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;

/** The layer 5 reference cell, with the catalogue's channels in place of its mod files. */
public final class Layer5Cell {
  private static final Map<String, String> CHANNELS =
      Map.ofEntries(
          Map.entry("NaTa_t", "hay_nat"),
          Map.entry("NaTs2_t", "hay_nats"),
          Map.entry("Nap_Et2", "hay_nap"),
          Map.entry("K_Pst", "hay_kp"),
          Map.entry("K_Tst", "hay_kt"),
          Map.entry("SKv3_1", "hay_kv3"),
          Map.entry("Im", "hay_km"),
          Map.entry("SK_E2", "hay_sk"),
          Map.entry("Ih", "hay_h"),
          Map.entry("Ca_HVA", "hay_ca_hva"),
          Map.entry("Ca_LVAst", "hay_ca_lva"),
          Map.entry("CaDynamics_E2", "hay_ca"));

  private Layer5Cell() {}

  /** The case's folder, to which the paths in its files are relative. */
  public static Path folder() {
    return SharedData.path("reference/l5pc");
  }

  /** The text of {@code model.toml} or {@code fit.toml}. */
  public static String text(String file) {
    String text = InputFiles.text(folder().resolve(file)).replaceAll("(?m)^mod_files = .*", "");
    for (Map.Entry<String, String> channel : CHANNELS.entrySet()) {
      text =
          text.replace('"' + channel.getKey() + '"', '"' + channel.getValue() + '"')
              .replace(" g" + channel.getKey() + "bar =", " gbar =");
    }
    return text;
  }

  /** Reads {@code model.toml} or {@code fit.toml}. */
  public static ModelFile read(String file) {
    return ModelFile.parse(text(file), folder(), ModelOptions.defaults());
  }
}
