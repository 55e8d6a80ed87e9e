/**
 * A file's TOML, as tables and values that know their line and so can say what is wrong with them.
 * Start at {@code TomlText}, which gives a {@code ModelTable}.
 */
package org.dualcable.formats.model.internal.toml;
