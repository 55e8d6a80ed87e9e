/**
 * Takes a TOML model file, and gives a model, its run settings, its sweeps and its fit. Start at
 * {@link org.dualcable.formats.model.ModelFile}. {@code ModelReader} calls one class for each
 * section of the file; {@code Scope} turns values, with their units and expressions, into
 * quantities.
 */
package org.dualcable.formats.model;
