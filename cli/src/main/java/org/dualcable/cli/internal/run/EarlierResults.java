package org.dualcable.cli.internal.run;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.dualcable.formats.internal.results.OutputFolder;

/**
 * The tables that the last run left in a folder, which must not pass for a new run's. Only a file
 * that still has the checksum in that run's summary is known to hold nothing of the user's.
 */
final class EarlierResults {
  /** The summary's key for the checksum of each table. */
  static final String KEY = "crc32";

  private static final Pattern TABLE =
      Pattern.compile("(traces|spikes|spike_sensitivities|tuned)(-.+)?\\.csv");

  private final Path folder;
  private final Map<String, String> checksums = new HashMap<>();

  /** Reads the folder's summary, so call this before that is replaced. */
  EarlierResults(Path folder) {
    this.folder = folder;
    Path summary = folder.resolve("summary.json");
    if (!Files.isRegularFile(summary)) {
      return;
    }
    try (JsonParser json = new JsonFactory().createParser(summary.toFile())) {
      json.nextToken();
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        boolean wanted = json.currentName().equals(KEY);
        if (json.nextToken() == JsonToken.START_OBJECT && wanted) {
          while (json.nextToken() == JsonToken.FIELD_NAME) {
            checksums.put(json.currentName(), json.nextTextValue());
          }
          return;
        }
        json.skipChildren();
      }
    } catch (IOException unreadable) {
      checksums.clear();
    }
  }

  /**
   * Removes the tables that the new run neither wrote nor read, and warns of any that must stay.
   */
  void clear(Set<String> written, Collection<Path> read, Consumer<String> warn) {
    List<String> left = new ArrayList<>();
    try (DirectoryStream<Path> tables = Files.newDirectoryStream(folder, "*.csv")) {
      for (Path table : tables) {
        String name = table.getFileName().toString();
        if (TABLE.matcher(name).matches()
            && !written.contains(name)
            && !remove(table, written, read)) {
          left.add(name);
        }
      }
    } catch (IOException e) {
      warn.accept(folder + " may hold tables of an earlier run, and cannot be listed");
    }
    if (!left.isEmpty()) {
      String more = left.size() > 1 ? " and " + (left.size() - 1) + " more" : "";
      warn.accept(
          folder
              + " also holds "
              + Collections.min(left)
              + more
              + ", which this run did not write");
    }
  }

  private boolean remove(Path table, Set<String> written, Collection<Path> read) {
    String name = table.getFileName().toString();
    // Where letter case does not count, a new table may still be listed under an old one's name.
    List<Path> used = new ArrayList<>(read);
    written.stream().filter(name::equalsIgnoreCase).map(folder::resolve).forEach(used::add);
    try {
      for (Path file : used) {
        if (Files.isSameFile(file, table)) {
          return false;
        }
      }
      return checksums.containsKey(name)
          && Files.isRegularFile(table, LinkOption.NOFOLLOW_LINKS)
          && OutputFolder.checksum(table).equals(checksums.get(name))
          && Files.deleteIfExists(table);
    } catch (IOException e) {
      return false;
    }
  }
}
