/** Records what clients asked and were told, and checks that each object's history is linearizable. Internal. */
@NullMarked
package io.nacre.simulation.history;

import org.jspecify.annotations.NullMarked;
