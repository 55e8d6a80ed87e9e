import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;

/** A small leak. Where a file is named, the first process to get here signs it and stalls. */
public final class Stalling extends Mechanism {
  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    String file = System.getProperty("stall");
    if (file != null) {
      ModuleLayer.boot().findModule("jdk.incubator.vector").orElseThrow();
      if (Files.exists(Path.of(file).resolveSibling("project"))) {
        throw new IllegalStateException("the executor can see the model's folder");
      }
      try {
        String id = Long.toString(ProcessHandle.current().pid());
        Files.writeString(Path.of(file), id, StandardOpenOption.CREATE_NEW);
        Thread.sleep(Long.MAX_VALUE);
      } catch (IOException | InterruptedException another) {
        // Another process was first.
      }
    }
    m.current(Ion.K, m.voltage().add(70).mul(1e-5));
  }
}
