package org.dualcable.formats.model.internal.builtin;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualcable.formats.InputException;
import org.dualcable.formats.recording.Recording;
import org.dualcable.formats.recording.RecordingFiles;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.formats.recording.Sweep;
import org.jspecify.annotations.Nullable;

/** The files of one cell: each response, with the file of its stimulus if it stores none. */
final class RecordingSet {
  /** The runs of letters, and of digits, of a file's name. */
  private static final Pattern WORDS = Pattern.compile("\\p{L}+|\\d+");

  /** One response, as it is to be read. */
  record Member(Path file, RecordingOptions options, Recording recording) {
    @Nullable Object stimulusFile() {
      return options.keys().get("stimulus_file");
    }
  }

  private RecordingSet() {}

  /** From files and folders. Of several, those that hold only currents are stimuli or left out. */
  static List<Member> of(List<Path> given, RecordingOptions reading, Consumer<String> warnings) {
    List<Path> files =
        given.stream().flatMap(path -> filesOf(path, warnings).stream()).distinct().toList();
    // The model reads each file again, and passes on its warnings.
    Map<Path, Recording> opened = new LinkedHashMap<>();
    files.forEach(file -> opened.put(file, RecordingFiles.open(file, reading, warning -> {})));
    if (files.size() == 1) {
      return List.of(new Member(files.get(0), reading, opened.values().iterator().next()));
    }
    List<Path> currents =
        files.stream()
            .filter(
                file ->
                    Objects.requireNonNull(opened.get(file)).sweeps().stream()
                        .allMatch(Sweep::isVoltageClamp))
            .toList();
    List<Member> members = new ArrayList<>();
    opened.forEach(
        (file, recording) -> {
          if (!currents.contains(file)) {
            boolean isBare =
                recording.sweeps().stream().allMatch(each -> each.stimulus().isEmpty());
            members.add(
                isBare ? paired(file, currents, reading) : new Member(file, reading, recording));
          }
        });
    if (members.isEmpty()) {
      throw new InputException(
          given.get(0), "none of the files holds a voltage under current clamp");
    }
    currents.stream()
        .filter(file -> members.stream().noneMatch(each -> file.equals(each.stimulusFile())))
        .forEach(
            file -> warnings.accept(file + ": left out, as a current with no voltage beside it"));
    return members;
  }

  private static Member paired(Path voltage, List<Path> currents, RecordingOptions reading) {
    List<Path> partners = currents.stream().filter(each -> differInOneWord(voltage, each)).toList();
    if (partners.size() != 1) {
      throw new InputException(
          voltage,
          "it stores no stimulus, and %s file of a current beside it has a name that differs in one word or number, as a_ch0_7 does from a_ch1_7; a model file can name each stimulus_file"
              .formatted(partners.isEmpty() ? "no" : "more than one"));
    }
    RecordingOptions options = reading.withStimulusFile(partners.get(0));
    return new Member(voltage, options, RecordingFiles.open(voltage, options, warning -> {}));
  }

  private static boolean differInOneWord(Path one, Path other) {
    List<String> own = words(one);
    List<String> others = words(other);
    return Objects.equals(
            one.toAbsolutePath().normalize().getParent(),
            other.toAbsolutePath().normalize().getParent())
        && own.size() == others.size()
        && IntStream.range(0, own.size()).filter(i -> !own.get(i).equals(others.get(i))).count()
            == 1;
  }

  /** Numbers are padded, so that 9 sorts before 10. */
  private static List<String> words(Path file) {
    return WORDS
        .matcher(String.valueOf(file.getFileName()))
        .results()
        .map(MatchResult::group)
        .map(word -> Character.isDigit(word.charAt(0)) ? "%20s".formatted(word) : word)
        .toList();
  }

  /** A folder's recordings of its commonest format, since others are usually exports of those. */
  private static List<Path> filesOf(Path path, Consumer<String> warnings) {
    if (!Files.isDirectory(path)) {
      return List.of(path);
    }
    Map<String, List<Path>> byFormat;
    try (Stream<Path> all = Files.list(path)) {
      byFormat =
          all.filter(file -> RecordingFiles.isRecording(file) && Files.isRegularFile(file))
              .filter(file -> !String.valueOf(file.getFileName()).startsWith("."))
              .sorted(
                  Comparator.comparing((Path file) -> String.join("/", words(file)))
                      .thenComparing(Comparator.naturalOrder()))
              .collect(
                  Collectors.groupingBy(
                      file -> file.toString().replaceAll(".*\\.", "").toLowerCase(Locale.ROOT),
                      TreeMap::new,
                      Collectors.toList()));
    } catch (IOException | UncheckedIOException e) {
      throw new InputException(path, "the folder cannot be read: " + e.getMessage());
    }
    List<Path> chosen =
        byFormat.values().stream()
            .max(Comparator.comparingInt(List::size))
            .orElseThrow(
                () -> new InputException(path, "this is a folder with no recordings in it"));
    byFormat.forEach(
        (format, files) -> {
          if (!files.equals(chosen)) {
            warnings.accept(
                "%s: its .%s files are left out; name the files to fit them"
                    .formatted(path, format));
          }
        });
    return chosen;
  }
}
