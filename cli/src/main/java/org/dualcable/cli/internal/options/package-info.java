/**
 * The flags that several commands take, and the loading of the mechanisms that they name. Start at
 * {@code SharedOptions}.
 */
package org.dualcable.cli.internal.options;
