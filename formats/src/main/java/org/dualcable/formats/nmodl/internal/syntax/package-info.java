/**
 * Takes a file's text, and gives its parse tree and all that it declares: variables, ions and
 * blocks. Start at {@code Declarations}.
 */
package org.dualcable.formats.nmodl.internal.syntax;
