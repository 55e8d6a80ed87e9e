package example;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.mechanisms.MechanismCheck;
import org.dualcable.solver.Accuracy;
import org.dualcable.solver.SensitivityCheck;
import org.junit.jupiter.api.Test;

class TransientPotassiumTest {
  private final ModelFile clamp =
      ModelFile.read(
          Path.of("clamp.toml"),
          ModelOptions.defaults().withMechanisms(List.of(new TransientPotassium())));

  @Test
  void itsEquationsAreSoundAtEveryVoltage() {
    MechanismCheck.verify(new TransientPotassium());
  }

  @Test
  void itsGradientsMatchFiniteDifferences() {
    SensitivityCheck check = SensitivityCheck.of(clamp.model(), clamp.settings());
    assertTrue(check.passes(), check::toString);
  }

  @Test
  void theRunIsGoodToOnePercent() {
    Accuracy.verify(clamp.model(), clamp.settings(), 0.01);
  }
}
