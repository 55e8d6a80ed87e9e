package example;

import java.nio.file.Path;
import java.util.List;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.mechanisms.MechanismCheck;
import org.dualcable.solver.SensitivityCheck;

/** Gradient-checks the channel alone, and in a spiking cell. */
public final class Main {
  public static void main(String[] args) {
    MechanismCheck.verify(new SlowPotassium());
    ModelOptions options = ModelOptions.defaults().withMechanisms(List.of(new SlowPotassium()));
    ModelFile file = ModelFile.read(Path.of(args[0]), options);
    SensitivityCheck check = SensitivityCheck.of(file.model(), file.settings());
    check.rows().forEach(System.out::println);
    if (!check.passes() || check.rows().stream().anyMatch(row -> row.size() == 0)) {
      throw new AssertionError("a sensitivity is wrong, or nothing");
    }
  }
}
