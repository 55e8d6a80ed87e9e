package org.dualcable.formats.internal;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.dualcable.formats.InputException;

/** Formats that people bring, and that are not read. Each has a way in through another. */
public final class ForeignFormats {
  private static final String AS_NMODL =
      "; export the channel as NMODL, or write it as a mechanism, and name that in a model file";

  private ForeignFormats() {}

  /** Throws {@link InputException}, with the format's name and what to export, if it is one. */
  public static void refuse(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    if (!Files.isRegularFile(file)) {
      return;
    }
    if (name.endsWith(".mmt")) {
      throw new InputException(file, "Myokit's models are not read" + AS_NMODL);
    }
    if (name.endsWith(".cellml")) {
      throw new InputException(file, "CellML is not read" + AS_NMODL);
    }
    if (name.endsWith(".dat")
        && new String(InputFiles.bytes(file, 0, 8), StandardCharsets.ISO_8859_1)
            .matches("(?s)DAT[A12]\\x00.*")) {
      throw new InputException(
          file,
          "HEKA's Patchmaster files are not read; export the traces as Igor binary waves or ASCII");
    }
  }
}
