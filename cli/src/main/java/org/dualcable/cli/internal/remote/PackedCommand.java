package org.dualcable.cli.internal.remote;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.formats.InputException;
import picocli.CommandLine;

/**
 * A command as it travels to the executors. Its files go in an archive, each under its absolute
 * path on the driver. An executor reads the model from that archive as a file system, so every path
 * in it, relative or absolute, leads where it did, and never to the executor's own disk.
 *
 * @param arguments the command line after the command's name
 * @param model the absolute path of the model file
 * @param mechanisms the absolute paths of the {@code --mechanisms}
 */
record PackedCommand(List<String> arguments, String model, List<String> mechanisms)
    implements Serializable {
  static PackedCommand of(List<String> arguments, Path model, SharedOptions options) {
    return new PackedCommand(
        List.copyOf(arguments),
        absolute(model),
        options.mechanisms.stream().distinct().map(PackedCommand::absolute).toList());
  }

  static String absolute(Path file) {
    return file.toAbsolutePath().toString();
  }

  /** Writes the archive, with the mechanisms and the files that were read. */
  void pack(Collection<Path> read, Path archive) throws IOException {
    List<Path> files = new ArrayList<>(read);
    mechanisms.forEach(file -> files.add(Path.of(file)));
    try (FileSystem zip = FileSystems.newFileSystem(archive, Map.of("create", true))) {
      Map<Path, Path> entries = new HashMap<>();
      for (Path file : files) {
        Path entry = zip.getPath(absolute(file)).normalize();
        Path twin = entries.putIfAbsent(entry, file);
        if (twin == null) {
          Files.createDirectories(Objects.requireNonNull(entry.getParent()));
          Files.copy(file, entry);
        } else if (!Files.isSameFile(twin, file)) {
          throw new InputException(
              file,
              "only a symbolic link before '..' tells this from "
                  + twin
                  + ", and links do not travel to the executors; give the real path");
        }
      }
    }
  }

  /** Gives a fresh command the options that the driver's has. */
  <C> C parse(C command) {
    new CommandLine(command).setExpandAtFiles(false).parseArgs(arguments.toArray(String[]::new));
    return command;
  }

  /**
   * Reads the model from the archive.
   *
   * @param folder receives the mechanisms, since class loaders need real files
   * @param options is pointed to them
   * @param reader is given the model file's path in the archive
   */
  <T> T unpack(Path archive, Path folder, SharedOptions options, Function<Path, T> reader)
      throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(archive)) {
      List<Path> copies = new ArrayList<>();
      for (String file : mechanisms) {
        String name = copies.size() + file.substring(file.lastIndexOf('.'));
        copies.add(Files.copy(zip.getPath(file), folder.resolve(name)));
      }
      options.mechanisms = copies;
      return reader.apply(zip.getPath(model));
    }
  }
}
