package org.dualcable.cli.internal.options;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.mechanisms.Mechanism;

/** Compiles Java sources in memory, and loads their classes. */
final class SourceLoader extends ClassLoader {
  private final Map<String, ByteArrayOutputStream> classes = new HashMap<>();
  private final Map<String, Path> origins = new HashMap<>();

  SourceLoader(List<Path> sources, List<Path> jars, ClassLoader parent) {
    super(parent);
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    if (compiler == null) {
      throw new InputException(sources.get(0), "compiling it needs a JDK; give a jar instead");
    }
    List<String> classPath = new ArrayList<>(List.of(System.getProperty("java.class.path")));
    classPath.add(ownLocation());
    jars.forEach(jar -> classPath.add(jar.toString()));
    List<String> options =
        List.of(
            "-g",
            "-proc:none",
            "-sourcepath",
            "",
            "-classpath",
            String.join(File.pathSeparator, classPath));
    DiagnosticCollector<JavaFileObject> messages = new DiagnosticCollector<>();
    try (JavaFileManager files =
        new InMemory(compiler.getStandardFileManager(messages, Locale.ROOT, UTF_8))) {
      List<Source> units = sources.stream().map(Source::new).toList();
      compiler.getTask(new StringWriter(), files, messages, options, null, units).call();
    } catch (IOException e) {
      throw new InputException(sources.get(0), "cannot be compiled: " + e.getMessage());
    }
    for (Diagnostic<? extends JavaFileObject> message : messages.getDiagnostics()) {
      if (message.getKind() == Diagnostic.Kind.ERROR) {
        throw new InputException(
            message.getSource() instanceof Source source ? source.path : sources.get(0),
            (int) Math.max(1, message.getLineNumber()),
            message.getMessage(Locale.ROOT).replaceAll("\\s*\n\\s*", "; "));
      }
    }
  }

  /** Under spark-submit, dualcable is not on the JVM's class path. */
  private static String ownLocation() {
    URL location = Mechanism.class.getProtectionDomain().getCodeSource().getLocation();
    return Path.of(URI.create(location.toString())).toString();
  }

  /** The file that each class came from. */
  Map<String, Path> origins() {
    return origins;
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    ByteArrayOutputStream bytes = classes.get(name);
    if (bytes == null) {
      throw new ClassNotFoundException(name);
    }
    return defineClass(name, bytes.toByteArray(), 0, bytes.size());
  }

  private static final class Source extends SimpleJavaFileObject {
    final Path path;
    private final String text;

    Source(Path path) {
      super(path.toUri(), Kind.SOURCE);
      this.path = path;
      text = InputFiles.text(path);
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return text;
    }

    /** As with {@code java File.java}, the file need not be named after its class. */
    @Override
    public boolean isNameCompatible(String simpleName, Kind wanted) {
      return !simpleName.endsWith("-info");
    }
  }

  private final class InMemory extends ForwardingJavaFileManager<JavaFileManager> {
    InMemory(JavaFileManager standard) {
      super(standard);
    }

    @Override
    public JavaFileObject getJavaFileForOutput(
        Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
      origins.put(name, ((Source) sibling).path);
      return new SimpleJavaFileObject(URI.create("memory:///class"), kind) {
        @Override
        public OutputStream openOutputStream() {
          return classes.computeIfAbsent(name, unused -> new ByteArrayOutputStream());
        }
      };
    }
  }
}
