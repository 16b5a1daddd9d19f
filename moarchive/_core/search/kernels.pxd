"""What other compiled modules may cimport, by the piece that defines it."""

from libc.stdint cimport int32_t, int64_t, uint64_t

from moarchive._core.memory cimport Pages
from moarchive._core.trees.kernels cimport Tree, handle_t


# ---- meter.pxi ----


cdef class Deadline:
    cdef public double time  # on the clock of `now`; another thread may bring it forward


cdef class Meter:
    cdef Deadline deadline
    cdef readonly int64_t evaluations
    cdef int64_t allowance   # the most evaluations that this task may make
    cdef int64_t next_check  # the count at which `must_stop` next looks at the clock
    cdef double next_poll    # the time at which signals are next looked for
    cdef readonly bint stopped
    cdef public object on_poll  # None, or a function to call whenever signals are looked for

    # Must the task end now? It looks at the clock, and raises KeyboardInterrupt after Ctrl-C.
    cdef int budget_spent(self) except -1 nogil

    # The same answer at less cost, since it looks at the clock only once in many evaluations.
    cdef inline int must_stop(self) except -1 nogil:
        return self.evaluations >= self.next_check and self.budget_spent()

    # Call before each evaluation. It returns 1, and counts nothing, if the task must end.
    cdef inline int count_one(self) except -1 nogil:
        if self.must_stop():
            return 1
        self.evaluations += 1
        return 0

    # The same for a batch of evaluations. One that would overrun is counted up to the allowance.
    cdef inline int count(self, int64_t evaluations) except -1 nogil:
        if self.must_stop():
            return 1
        self.evaluations += min(evaluations, self.allowance - self.evaluations)
        return 0

    # Look at the clock sooner, after work that took as long as so many evaluations.
    cdef inline void note_work(self, int64_t evaluations) noexcept nogil:
        self.next_check -= evaluations


# ---- front.pxi ----


cdef struct Member:
    int64_t serial    # how many solutions the front had accepted before it; VACANT in a free slot
    int32_t part      # the region of the search that the solution descends from
    int32_t explored  # how many of its neighbourhoods have been explored


cdef class Front:
    cdef readonly Tree tree
    cdef readonly object dtype      # of a solution's entries
    cdef readonly Py_ssize_t width  # entries in a solution
    cdef readonly int64_t accepted  # solutions ever accepted, evicted ones included
    cdef public int32_t part        # given to the solutions that kernels add
    cdef public Py_ssize_t size_limit
    cdef public object on_full      # gets the front at that size, to coarsen it or allow more
    cdef Tree base                  # None, or an unchanging tree whose members also reject
    cdef int32_t hint               # this front's cache node in `base`
    cdef size_t row_bytes

    # These have an entry for each slot.
    cdef Pages rows                 # the solutions; empty once they are released
    cdef double* slot_points
    cdef Member* slots
    cdef Py_ssize_t n_slots, capacity
    cdef handle_t* vacant           # a stack of the slots that evictions have freed
    cdef Py_ssize_t n_vacant

    cdef inline bint covers(self, const double* point) noexcept nogil:
        if self.base is not None and self.base.peek(point, &self.hint):
            return True
        return self.tree.covers(point)

    cdef inline char* row(self, Py_ssize_t slot) noexcept nogil:
        return self.rows.start + slot * self.row_bytes

    # Store a solution that is not covered, and return its slot. If that fills the front, `tree`
    # may be replaced, and this solution be among those that leave.
    cdef handle_t insert(self, const double* point, const void* row) except -1 nogil
    cdef int _grow(self) except -1 nogil
    cdef void _vacate(self, handle_t slot) noexcept nogil
    cdef int _check_solutions(self) except -1 nogil


# ---- move_table.pxi ----


cdef enum:
    NO_MOVE = -2  # in place of a row of the batch


# For how many steps tabu search forbids moving an element again: a random number in this range.
cdef struct Tenure:
    int least, most


cdef class MoveTable:
    cdef Front front         # None where nothing is offered
    cdef Meter meter
    cdef uint64_t rng
    cdef list buffers        # these own the memory that `allocate` hands out
    cdef object dtype        # of a solution's entries
    cdef size_t row_bytes    # of a solution
    cdef int n_obj           # values in `point` and in each row of `batch`

    cdef const void* current  # the solution whose moves are listed; the subclass owns it
    cdef double* point        # its objectives, which must be right after `begin` and `apply`
    cdef double* batch        # the objectives after each move of the batch, one row a move
    cdef void* saved          # the best solution of a search
    cdef void* built          # the solution that was last offered to the front
    cdef double* measured     # its exact objectives

    # Settings, which a subclass may change after `prepare`.
    cdef double rounding     # a smaller relative gain in `point` may be a rounding error
    cdef int64_t lookahead   # moves that a descent looks at before it makes the best of them
    cdef int kick_size       # random moves in a perturbation
    cdef bint offers_drawn   # whether annealing offers the front each move that it draws

    cdef bint weighted       # whether the moves are wanted for a weighted sum, not for the front
    cdef const double* cost_weights  # of that sum
    # Annealing rejects the next move drawn if it costs more than this. So `draw` may stop
    # evaluating a move that it knows to cost more, and write infinities. Otherwise it is infinite.
    cdef double cost_limit

    # For tabu search. A move takes one element out of the solution and puts another in.
    cdef int n_elements
    cdef int moved[2]        # the two of the last `apply`, which must set them
    cdef Tenure tenures[2]   # for the element that left, and for the one that entered
    cdef int64_t* tabu_until
    cdef int64_t step

    # A subclass calls this first. A batch has at most `batch_size` moves.
    cdef int prepare(
        self, Front front, Meter meter, uint64_t seed, dtype, Py_ssize_t width, int n_obj,
        Py_ssize_t batch_size,
    ) except -1

    # Zeroed memory that lives as long as the table.
    cdef void* allocate(self, Py_ssize_t count, Py_ssize_t item_size) except NULL

    # What a problem defines. After slow work, a method calls `meter.note_work`. Once the meter
    # has stopped, `load`, `begin` and `next_batch` may leave their work unfinished.

    # Make a feasible solution the current one. `point` has its objectives, or is NULL.
    cdef int load(self, const void* solution, const double* point) except -1 nogil
    # Start a pass over the current solution's moves. Neighbourhoods are numbered from 1, and only
    # the first is ever shuffled.
    cdef int begin(self, int neighbourhood, bint shuffled) except -1 nogil
    # Write the next rows of `batch` and count them: 0 ends the pass. The search counts them as
    # evaluations. Moves of elements for which `is_tabu` holds are left out.
    cdef int next_batch(self) except -1 nogil
    # Remember the move of this row, even beyond its batch. If it proves infeasible, return 0 and
    # keep the move that was selected before. Slow checks belong here, since few moves get here.
    cdef int select(self, int row) except -1 nogil
    # Make the selected move. Return 1 if the pass can go on from the new solution.
    cdef int apply(self) except -1 nogil
    # Write the solution that the selected move leads to. The move is in the latest batch.
    cdef int build(self, void* solution) except -1 nogil
    # Put a solution in its standard form, and compute its objectives from nothing else.
    cdef int measure(self, void* solution, double* point) except -1 nogil

    # What follows from those, unless a problem knows a better way.

    # Select a random feasible move of the first neighbourhood. Returns its row, or NO_MOVE.
    cdef int draw(self) except -1 nogil
    # Make `kick_size` random moves.
    cdef int perturb(self) except -1 nogil
    # Copy the current solution to `saved`, and load it from there.
    cdef int save(self) except -1 nogil
    cdef int restore(self) except -1 nogil
    # These three return 1 if the front took the solution, whose objectives are then in `measured`.
    cdef int offer(self, const void* solution) except -1 nogil
    cdef int offer_current(self) except -1 nogil
    cdef int offer_selected(self) except -1 nogil

    cdef inline bint is_tabu(self, int element) noexcept nogil:
        return self.tabu_until != NULL and self.tabu_until[element] > self.step


# ---- weighted_search.pxi ----


cdef class WeightedSearch:
    cdef MoveTable table
    cdef double* weights
    cdef const double* reference  # NULL, or objectives that it costs extra to exceed
    cdef double penalty           # the extra cost, as a multiple of the weight

    cdef inline double cost(self, const double* point) noexcept nogil:
        cdef double total = 0, excess = 0
        cdef int k
        for k in range(self.table.n_obj):
            total += self.weights[k] * point[k]
        if self.reference == NULL:
            return total
        for k in range(self.table.n_obj):
            excess += self.weights[k] * max(point[k] - self.reference[k], 0.0)
        return total + self.penalty * excess

    # Variable neighbourhood descent over the first `neighbourhoods`. Returns the final cost.
    cdef double descend(self, int neighbourhoods) except? -1 nogil
    # Iterated local search from the table's saved solution, whose cost is `least`.
    cdef int iterate(self, double least, int64_t kicks, int neighbourhoods) except -1 nogil
    # Tabu search from the current solution. Returns 1 if it saved a solution of finite cost.
    cdef int tabu(self, int64_t max_idle_steps) except -1 nogil
    # Simulated annealing from the current solution, for so many calls of `draw`. The temperature
    # falls geometrically, and is in units of the cost. Returns the cost of the solution saved.
    cdef double anneal(self, int64_t steps, double hot, double cold) except? -1 nogil

    cdef int _select_best(self, double bar, int64_t lookahead) except -1 nogil
    cdef int _cheapest(self, int count, double* least) noexcept nogil


# ---- nested.pxi ----


ctypedef int32_t action_t

cdef enum:
    NO_ACTION = -1


# The memory of one level of the search.
cdef struct Level:
    action_t* choices  # the actions open at the state that the level has reached
    action_t* best     # its best sequence, from the initial state on
    int length         # of that sequence
    double cost        # of that sequence, or infinity while there is none


cdef class NestedSearch:
    cdef Meter meter
    cdef int top            # the highest level
    cdef bint offers_all    # every simulation's solution, or only the best one at the end?
    cdef bint stopped       # the meter has run out
    cdef Level* levels      # from 0 to `top`
    cdef action_t* path     # the actions that lead to the current state; owns the levels' arrays
    cdef int depth          # how many those are

    # The problem's steps, which a subclass defines. Actions are numbers from 0 up.

    # Write the actions open at the current state, and count them: 0 at a terminal state.
    cdef int list_actions(self, action_t* actions) except -1 nogil
    # A simulation's next action, or NO_ACTION at a terminal state.
    cdef action_t draw_action(self) except -2 nogil
    # `depth` does not count the action during either call.
    cdef int perform(self, action_t action) except -1 nogil
    cdef int undo(self, action_t action) except -1 nogil
    # The finite value to be minimised, at a terminal state.
    cdef double cost(self) except? -1 nogil
    # Give the front the solution of a terminal state.
    cdef int offer(self) except -1 nogil

    # Call once, first. A sequence has at most `longest` actions, and a state `widest` open ones.
    cdef int prepare(
        self, Meter meter, int level, bint offers_all, int longest, int widest
    ) except -1

    # Search `rounds` times, each following the best sequence so far, and end at the best terminal
    # state. The first sequence begins with the `length` actions of `start`. It is evaluated
    # whatever the meter says, so that there is always a solution.
    cdef int run(self, const action_t* start, int length, long long rounds) except -1 nogil

    cdef int _nest(self, int level) except -1 nogil
    cdef int _simulate(self, Level* level) except -1 nogil
    cdef int _advance(self, action_t action) except -1 nogil
    cdef int _rewind(self, int depth) except -1 nogil
