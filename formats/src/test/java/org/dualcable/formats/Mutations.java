package org.dualcable.formats;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;

/** Damages a valid file in seeded ways, to show that a reader gives a result or a clear error. */
public final class Mutations {
  private Mutations() {}

  /** Runs the reader, which asserts on its own result, on damaged copies written to the file. */
  public static void check(Path file, byte[] valid, int tries, Consumer<Path> reader)
      throws IOException {
    leaveAsSeed(file, valid);
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < tries; i++) {
      Files.write(file, damage(valid, random));
      try {
        reader.accept(file);
      } catch (InputException e) {
        assertThat(e).hasMessageStartingWith(file.toString());
        refused++;
      }
    }
    assertThat(refused).as("refused copies").isBetween(1, tries - 1);
  }

  /** For {@code .ci/fuzz}, which names the folder. */
  private static void leaveAsSeed(Path file, byte[] valid) throws IOException {
    String seeds = System.getProperty("dualcable.seeds");
    if (seeds != null) {
      Path corpus = Path.of(seeds, file.toString().replaceAll(".*\\.", ""), "corpus");
      Files.write(Files.createDirectories(corpus).resolve("seed" + Arrays.hashCode(valid)), valid);
    }
  }

  private static byte[] damage(byte[] valid, Random random) {
    byte[] bytes = valid.clone();
    for (int edits = 1 + random.nextInt(3 + valid.length / 200); edits > 0; edits--) {
      int at = random.nextInt(bytes.length);
      switch (random.nextInt(4)) {
        case 0 -> bytes[at] = (byte) random.nextInt(256);
        case 1 ->
            System.arraycopy(
                valid, random.nextInt(at + 1), bytes, at, Math.min(8, bytes.length - at));
        default -> bytes[at] = valid[random.nextInt(valid.length)];
      }
    }
    return random.nextInt(8) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
  }
}
