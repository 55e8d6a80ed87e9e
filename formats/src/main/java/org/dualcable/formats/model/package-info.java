/**
 * Takes a TOML model file, and gives a model, its run settings, its sweeps and its fit. Start at
 * {@link org.dualcable.formats.model.ModelFile}. {@link org.dualcable.formats.model.BuiltInCell}
 * makes such a file for a recording. The readers of the file's sections are under {@code internal}.
 */
package org.dualcable.formats.model;
