"""Ten problems of the RE suite, as its authors' implementation computes them."""


cdef inline double excess(double x) noexcept nogil:
    """The violation of the constraint x <= 0."""
    return x if x > 0 else 0


cdef inline void four_bar_truss(const double* x, double* f) noexcept nogil:
    cdef double root = sqrt(2)
    f[0] = 200 * (2 * x[0] + root * x[1] + sqrt(x[2]) + x[3])
    f[1] = 0.02 * (1 / x[0] + root / x[1] - root / x[2] + 1 / x[3])


cdef inline void concrete_beam(const double* areas, const double* x, double* f) noexcept nogil:
    """`areas` ends with a 0. Of two that are equally near x[0], the earlier is taken."""
    cdef double area = areas[0], width = x[1], depth = x[2]
    while areas[0]:
        if fabs(areas[0] - x[0]) < fabs(area - x[0]):
            area = areas[0]
        areas += 1
    f[0] = 29.4 * area + 0.6 * width * depth
    if width == 0:
        f[1] = INFINITY
    else:
        f[1] = excess(180 + 7.735 * square(area) / width - area * depth) + excess(depth / width - 4)


cdef inline void pressure_vessel(const double* x, double* f) noexcept nogil:
    cdef double shell = rint(x[0]) / 16, head = rint(x[1]) / 16, radius = x[2], length = x[3]
    f[0] = (
        0.6224 * shell * radius * length
        + 1.7781 * head * square(radius)
        + square(shell) * (3.1661 * length + 19.84 * radius)
    )
    f[1] = (
        excess(0.0193 * radius - shell)
        + excess(0.00954 * radius - head)
        + excess(1296000 - M_PI * square(radius) * (length + 4 * radius / 3))
    )


cdef inline void hatch_cover(const double* x, double* f) noexcept nogil:
    cdef double flange = x[0], height = x[1], stress = 4500 / (flange * height)
    f[0] = flange + 120 * height
    f[1] = (
        excess(stress / 700 - 1)
        + excess(4 / height - 1)
        + excess(562 / (1050 * flange * square(height)) - 1)
        + excess(stress / (7000 * square(flange)) - 1)
    )


cdef inline void two_bar_truss(const double* x, double* f) noexcept nogil:
    cdef double height = x[2], first = sqrt(16 + square(height)), second = sqrt(1 + square(height))
    f[0] = first * x[0] + second * x[1]
    f[1] = 20 * first / (x[0] * height)
    f[2] = excess(f[0] - 0.1) + excess(f[1] - 1e5) + excess(80 * second / (x[1] * height) - 1e5)


cdef inline void disc_brake(const double* x, double* f) noexcept nogil:
    """`ratio` is (outer³ - inner³) / (outer² - inner²), in a form that equal radii also have."""
    cdef double inner = x[0], outer = x[1], force = x[2], surfaces = x[3]
    cdef double area = (outer - inner) * (outer + inner)
    cdef double ratio = (square(outer) + outer * inner + square(inner)) / (outer + inner)
    f[0] = 0.000049 * area * (surfaces - 1)
    f[1] = 9820000 / (ratio * force * surfaces)
    if area == 0:
        f[2] = INFINITY
    else:
        f[2] = (
            excess(20 + inner - outer)
            + excess(force / (3.14 * area) - 0.4)
            + excess(0.00222 * force * ratio / area - 1)
            + excess(900 - 0.0266 * force * surfaces * ratio)
        )


cdef inline void crashworthiness(const double* x, double* f) noexcept nogil:
    cdef double x1 = x[0], x2 = x[1], x3 = x[2], x4 = x[3], x5 = x[4]
    f[0] = (
        1640.2823
        + 2.3573285 * x1 + 2.3220035 * x2 + 4.5688768 * x3 + 7.7213633 * x4 + 4.4559504 * x5
    )
    f[1] = (
        6.5856
        + x1 * (1.15 - 0.1106 * x1 - 0.3695 * x4 + 0.0861 * x5)
        + x2 * (0.3628 * x4 - 1.0427)
        + x3 * (0.9738 - 0.3437 * x3)
        + x4 * (0.8364 + 0.1764 * x4)
    )
    f[2] = (
        -0.0551
        + x1 * (0.0181 - 0.0073 * x2)
        + x2 * (0.1024 - 0.0241 * x2 + 0.024 * x3 - 0.0118 * x4)
        + x3 * (0.0421 - 0.0204 * x4 - 0.008 * x5)
        + 0.0109 * square(x4)
    )


cdef inline void rocket_injector(const double* x, double* f) noexcept nogil:
    cdef double x1 = x[0], x2 = x[1], x3 = x[2], x4 = x[3]
    f[0] = (
        0.692
        + x1 * (0.477 - 0.167 * x1 - 0.0129 * x2 - 0.0634 * x3 - 0.0521 * x4)
        + x2 * (-0.687 + 0.0796 * x2 - 0.0257 * x3 + 0.00156 * x4)
        + x3 * (-0.08 + 0.0877 * x3 + 0.00198 * x4)
        + x4 * (-0.065 + 0.0184 * x4)
    )
    f[1] = (
        0.153
        + x1 * (-0.322 + 0.175 * x1 + 0.0185 * x2 - 0.251 * x3 + 0.0134 * x4)
        + x2 * (0.396 - 0.0701 * x2 + 0.179 * x3 + 0.0296 * x4)
        + x3 * (0.424 + 0.015 * x3 + 0.0752 * x4)
        + x4 * (0.0226 + 0.0192 * x4)
    )
    f[2] = (
        0.37
        + x1 * (-0.205 - 0.135 * x1 + 0.0141 * x2 + 0.208 * x3 + 0.353 * x4)
        + x2 * (0.0307 + 0.0998 * x2 - 0.0301 * x3)
        + x3 * (0.108 - 0.226 * x3 - 0.0497 * x4)
        + x4 * (1.019 - 0.423 * x4)
        + square(x1) * (0.202 * x2 - 0.281 * x3)
        - square(x2) * (0.342 * x1 + 0.245 * x3)
        + 0.281 * x2 * x3 * (x3 - x1)
        - 0.184 * x1 * square(x4)
    )


cdef inline void side_impact(const double* x, double* f) noexcept nogil:
    cdef double x1 = x[0], x2 = x[1], x3 = x[2], x4 = x[3], x5 = x[4], x6 = x[5], x7 = x[6]
    cdef double pillar_speed = 10.58 - x2 * (0.674 * x1 + 0.67275)
    cdef double door_speed = 16.45 - 0.489 * x3 * x7 - 0.843 * x5 * x6
    f[0] = (
        1.98 + 4.9 * x1 + 6.67 * x2 + 6.98 * x3 + 4.01 * x4 + 1.78 * x5 + 0.00001 * x6 + 2.73 * x7
    )
    f[1] = 4.72 - 0.5 * x4 - 0.19 * x2 * x3
    f[2] = (pillar_speed + door_speed) / 2
    f[3] = (
        excess(0.16 - 0.3717 * x2 * x4 - 0.0092928 * x3)
        + excess(
            -0.059 - x1 * (0.06486 + 0.0159 * x2)
            - 0.019 * x2 * x7 + 0.0144 * x3 * x5 + 0.0154464 * x6
        )
        + excess(
            -0.106 - 0.0587118 * x1 + x2 * (0.03099 * x6 - 0.018 * x2 - 0.018 * x7)
            + 0.030408 * x3 + x5 * (0.00817 - 0.00364 * x6)
        )
        + excess(0.42 + x2 * (0.227 * x2 - 0.61) - 0.031296 * x3 - 0.031872 * x7)
        + excess(-3.02 - 4.2 * x1 * x2 + 3.818 * x3 + 1.27296 * x6 - 2.68065 * x7)
        + excess(3.31728 - x2 * (5.057 * x1 + 3.795) + 2.95 * x3 - 3.4431 * x7)
        + excess(14.36 - 4.4505 * x1 - 9.9 * x2)
        + excess(f[1] - 4)
        + excess(pillar_speed - 9.9)
        + excess(door_speed - 15.7)
    )


cdef inline void water_resources(const double* x, double* f) noexcept nogil:
    cdef double x1 = x[0], x2 = x[1], x3 = x[2], w = x1 * x2
    f[0] = 61704.67 + 106780.37 * (x2 + x3)
    f[1] = 3000 * x1
    f[2] = 699747300 * x2 / pow(137.34, 0.65)
    f[3] = 572250 * exp(2.74 - 39.75 * x2 + 9.9 * x3)
    f[4] = 34.75 / w + 123500 * x3 - 2000
    f[5] = (
        excess(0.00139 / w + 4.94 * x3 - 1.08)
        + excess(0.000306 / w + 1.082 * x3 - 1.0986)
        + excess(12.307 / w + 49408.24 * x3 - 45948.98)
        + excess(2.098 / w + 8046.33 * x3 - 16696.71)
        + excess(2.138 / w + 7883.39 * x3 - 10705.04)
        + excess(0.417 * w + 1721.26 * x3 - 2136.54)  # the authors multiply here
        + excess(0.164 / w + 631.13 * x3 - 604.48)
    )


cdef inline void re(const Instance* problem, const double* x, double* f) noexcept nogil:
    if problem.number == 21:
        four_bar_truss(x, f)
    elif problem.number == 22:
        concrete_beam(problem.constants, x, f)
    elif problem.number == 23:
        pressure_vessel(x, f)
    elif problem.number == 24:
        hatch_cover(x, f)
    elif problem.number == 31:
        two_bar_truss(x, f)
    elif problem.number == 33:
        disc_brake(x, f)
    elif problem.number == 34:
        crashworthiness(x, f)
    elif problem.number == 37:
        rocket_injector(x, f)
    elif problem.number == 41:
        side_impact(x, f)
    else:
        water_resources(x, f)
