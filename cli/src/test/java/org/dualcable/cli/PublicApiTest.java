package org.dualcable.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Holds the promise of docs/java-api.md. */
class PublicApiTest {
  private static final Path ROOT = Path.of(System.getProperty("dualcable.root"));

  private static List<String> lines() throws IOException, ClassNotFoundException {
    return PublicApi.types(ROOT).stream().flatMap(type -> PublicApi.lines(type).stream()).toList();
  }

  @Test
  void theClassesAreAsTheyAreListed() throws Exception {
    Path listing = ROOT.resolve("public-api.txt");
    String found = String.join("\n", lines()) + "\n";
    if (Boolean.getBoolean("dualcable.api.write")) {
      Files.writeString(listing, found);
    }
    assertThat(listing)
        .as("the public API has changed; docs/architecture.md says how to list it anew")
        .usingCharset(UTF_8)
        .hasContent(found);
  }

  @Test
  void noSignatureHasAnInternalType() throws Exception {
    assertThat(lines()).isNotEmpty().noneMatch(line -> line.contains(".internal."));
  }

  @Test
  void theManualNamesEveryPackageThatIsPromised() throws Exception {
    List<String> named =
        Pattern.compile("(?m)^\\| `(org\\.dualcable[a-z.]*)` \\|")
            .matcher(Files.readString(ROOT.resolve("docs/java-api.md")))
            .results()
            .map(row -> row.group(1))
            .toList();
    assertThat(PublicApi.types(ROOT).stream().map(Class::getPackageName).distinct())
        .containsExactlyInAnyOrderElementsOf(named);
  }
}
