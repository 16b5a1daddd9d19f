/* `shop_moves` for one type of time and one width of vector. shop_kernels.h defines the macros. */

#define Times NAMED(Times)
#define Sums NAMED(Sums)
#define Indices NAMED(Indices)
#define Pass NAMED(Pass)
#define LANES ((int)(sizeof(Times) / sizeof(TIME)))
#define ALL(time) ((TIME)(time) - (Times){0})

typedef TIME Times VECTOR(BYTES);
typedef SUM Sums VECTOR(BYTES / sizeof(TIME) * sizeof(SUM));
typedef INDEX Indices VECTOR(BYTES);

/* One vector of schedules on its way through the order. Lane l has the job at place first + l. */
typedef struct {
    Sums flowtime, tardiness;
    Indices lane;
    Times *free_at; /* for each machine */
    const shop_state *shop;
    const TIME *moved; /* the job's row */
    int first;
} Pass;

TARGET BOX_INLINE const TIME *NAMED(row)(const shop_state *shop, int job) {
    return (const TIME *)shop->rows + (size_t)job * (shop->m + 1);
}

/* Column k of the row of the job that each lane takes, at the step of lane `turn`. */
TARGET BOX_INLINE Times NAMED(times)(const Pass *pass, enum step step, const TIME *row,
                                     const TIME *row_before, int turn, int k) {
    Times times = ALL(row[k]);
    if (step == VACATED) {
        const size_t column = (size_t)k * (pass->shop->n + SHOP_BLOCK) + pass->first;
        memcpy(&times, (const TIME *)pass->shop->columns + column, sizeof times);
    } else if (step == SWAPPED) {
        times = SELECT(Times, pass->lane == (INDEX)turn, ALL(pass->moved[k]), times);
    } else if (step == INSERTED) {
        const Times other = SELECT(Times, pass->lane < (INDEX)turn, ALL(row_before[k]),
                                   ALL(pass->moved[k]));
        times = SELECT(Times, pass->lane < (INDEX)(turn + 1), other, times);
    }
    return times;
}

/* Schedules 1 or 4 jobs. Four share a machine's load and store, and their latencies overlap. */
TARGET BOX_INLINE void NAMED(schedule)(Pass *pass, enum step step, const int32_t *jobs, int count,
                                       int turn) {
    const Pass fixed = *pass; /* which the stores below cannot change */
    const int m = fixed.shop->m;
    const TIME *rows[5];
    Times ready[4];
    rows[0] = step == INSERTED ? NAMED(row)(fixed.shop, jobs[-1]) : NULL;
    for (int j = 0; j < count; j++) {
        rows[j + 1] = NAMED(row)(fixed.shop, jobs[j]);
        ready[j] = ALL(0);
    }
    for (int k = 0; k < m; k++) {
        Times end = fixed.free_at[k];
        for (int j = 0; j < count; j++) {
            const Times time = NAMED(times)(&fixed, step, rows[j + 1], rows[j], turn + j, k);
            end = ready[j] = LATER(end, ready[j]) + time;
        }
        fixed.free_at[k] = end;
    }
    for (int j = 0; j < count; j++) pass->flowtime += CONVERT(Sums, ready[j]);
    for (int j = 0; j < count && fixed.shop->has_due; j++) {
        const Times due = NAMED(times)(&fixed, step, rows[j + 1], rows[j], turn + j, m);
        pass->tardiness += CONVERT(Sums, LATER(ready[j], due) - due);
    }
}

#define DEFINE_STEPS(name, step)                                                          \
    TARGET static void NAMED(name)(Pass *pass, const int32_t *jobs, int from, int to) {   \
        for (; from + 4 <= to; from += 4) NAMED(schedule)(pass, step, jobs + from, 4, from); \
        for (; from < to; from++) NAMED(schedule)(pass, step, jobs + from, 1, from);      \
    }

DEFINE_STEPS(shared_steps, SHARED)
DEFINE_STEPS(inserted_steps, INSERTED)
DEFINE_STEPS(swapped_steps, SWAPPED)

TARGET static void NAMED(insert)(Pass *pass, int position, int first, int end) {
    const int32_t *order = pass->shop->order;
    int32_t others[SHOP_BLOCK + 1]; /* the order without the job, from just before `first` */
    for (int place = first - 1; place < end; place++) {
        const int source = greater(lesser(place + (place >= position), pass->shop->n - 1), 0);
        others[place - first + 1] = order[source];
    }
    NAMED(shared_steps)(pass, order, position + 1, first + 1);
    NAMED(inserted_steps)(pass, others + 1, 0, end - first);
    NAMED(shared_steps)(pass, order, end - 1, position);
}

TARGET static void NAMED(swap)(Pass *pass, int position, int first, int end) {
    const shop_state *shop = pass->shop;
    const int32_t *order = shop->order;
    const int own = position - first, count = end - first;
    for (int place = first; place < end; place++) {
        if (shop->column_jobs[place] == order[place] + 1) continue;
        const TIME *row = NAMED(row)(shop, order[place]);
        shop->column_jobs[place] = order[place] + 1;
        for (int k = 0; k <= shop->m; k++)
            ((TIME *)shop->columns)[(size_t)k * (shop->n + SHOP_BLOCK) + place] = row[k];
    }
    NAMED(swapped_steps)(pass, order + first, 0, lesser(own, count));
    NAMED(shared_steps)(pass, order, end, position);
    NAMED(schedule)(pass, VACATED, order + position, 1, 0);
    NAMED(shared_steps)(pass, order, position + 1, first);
    NAMED(swapped_steps)(pass, order + first, greater(own + 1, 0), count);
}

/* Brings the heads up to date as far as this position. */
TARGET static void NAMED(extend_heads)(shop_state *shop, int position) {
    const int m = shop->m;
    for (; shop->known < position; shop->known++) {
        const TIME *row = NAMED(row)(shop, shop->order[shop->known]);
        TIME *head = (TIME *)shop->heads + (size_t)shop->known * m, end = 0;
        double *sums = shop->head_sums + (size_t)shop->known * 2;
        for (int k = 0; k < m; k++) head[m + k] = end = (end > head[k] ? end : head[k]) + row[k];
        sums[2] = sums[0] + end;
        sums[3] = sums[1] + ((end > row[m] ? end : row[m]) - row[m]);
    }
}

TARGET static uint32_t NAMED(moves)(shop_state *shop, int kind, int position, int first, int count,
                                    double limit) {
    const int m = shop->m;
    const double unit = shop->unit, overdue = shop->overdue;
    const uintptr_t aligned = ((uintptr_t)shop->lanes + BYTES - 1) / BYTES * BYTES;
    Pass pass = {.free_at = (Times *)aligned, .shop = shop};
    INDEX lane[LANES];
    for (int l = 0; l < LANES; l++) lane[l] = (INDEX)l;
    memcpy(&pass.lane, lane, sizeof lane);
    pass.moved = NAMED(row)(shop, shop->order[position]);

    for (int done = 0; done < count; done += LANES) {
        pass.first = first + done;
        const int start = lesser(position, pass.first), end = first + lesser(done + LANES, count);
        NAMED(extend_heads)(shop, start);
        const TIME *head = (const TIME *)shop->heads + (size_t)start * m;
        for (int k = 0; k < m; k++) pass.free_at[k] = ALL(head[k]);
        pass.flowtime = (SUM)shop->head_sums[2 * (size_t)start] - (Sums){0};
        pass.tardiness = (SUM)shop->head_sums[2 * (size_t)start + 1] - (Sums){0};
        (kind == SHOP_SWAP ? NAMED(swap) : NAMED(insert))(&pass, position, pass.first, end);
        NAMED(shared_steps)(&pass, shop->order, greater(end, position + 1), shop->n);

        TIME makespan[LANES];
        SUM flowtime[LANES], tardiness[LANES];
        memcpy(makespan, &pass.free_at[m - 1], sizeof makespan);
        memcpy(flowtime, &pass.flowtime, sizeof flowtime);
        memcpy(tardiness, &pass.tardiness, sizeof tardiness);
        for (int l = 0; l < LANES; l++) {
            shop->values[SHOP_MAKESPAN][done + l] = unit * makespan[l];
            shop->values[SHOP_FLOWTIME][done + l] = unit * flowtime[l];
            shop->values[SHOP_TARDINESS][done + l] = unit * tardiness[l] + overdue;
        }
    }

    uint64_t cheap = 0;
    for (uint64_t l = 0; l < SHOP_BLOCK; l++) {
        double cost = 0;
        for (int k = 0; k < SHOP_OBJECTIVES; k++) cost += shop->weights[k] * shop->values[k][l];
        shop->costs[l] = cost;
        cheap |= (uint64_t)(cost <= limit) << l;
    }
    return (uint32_t)(cheap & ((UINT64_C(1) << count) - 1));
}

#undef DEFINE_STEPS
#undef Times
#undef Sums
#undef Indices
#undef Pass
#undef LANES
#undef ALL
#undef NAMED
#undef TIME
#undef SUM
#undef INDEX
#undef LATER
