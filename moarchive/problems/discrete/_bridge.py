"""Calling a numba function from C. Only a problem that was given one imports this module.

Three small pieces are compiled. `entry` is a C function, the same for every problem. It calls a
problem's `evaluate` by numba's own convention, and so can raise what that raises. `evaluate` reads
the arguments from memory that `hold` has filled, calls the user's function, and stores its values.
"""

# numba's annotations do not describe its extension interface.
# mypy: ignore-errors

from __future__ import annotations

import weakref
from functools import cache, lru_cache
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.errors import NumbaError
from numba.core.registry import cpu_target
from numba.extending import intrinsic

ADDRESSES = (types.voidptr,) * 3  # of the row, the values and the arguments
NUMBERS = (types.Integer, types.Float, types.Boolean)
ROW_ADVICE = "A numba function gets one row, as a one-dimensional array, and then args"


class Bridge:
    """The addresses for `entry(function, row, values, args)`, which are valid while it lives.

    That call needs no GIL. It returns 0, or -1 after setting a Python exception.
    """

    def __init__(
        self, function: Any, args: tuple[Any, ...], dtype: Any, n: int, width: int
    ) -> None:
        kinds = types.Tuple([_type_of(value, i) for i, value in enumerate(args)])
        self._evaluate = _compiled(function, kinds, np.dtype(dtype), n, width)
        compiled = self._evaluate.overloads[ADDRESSES]
        self.entry: int = _entry().address
        self.function: int = compiled.library.get_pointer_to_function(
            compiled.fndesc.llvm_func_name
        )
        context = cpu_target.target_context
        memory = np.zeros(context.get_abi_sizeof(context.get_value_type(kinds)) + 1, np.uint8)
        self.args: int = memory.ctypes.data
        if args:
            hold = _holder(kinds)
            hold(self.args, args, True)
            weakref.finalize(self, _release, hold, memory, args).atexit = False


def _release(hold: Any, memory: Any, args: tuple[Any, ...]) -> None:
    hold(memory.ctypes.data, args, False)


def _type_of(value: object, position: int) -> Any:
    try:
        return numba.typeof(value)
    except (ValueError, TypeError, NumbaError):
        raise TypeError(
            f"numba cannot take args[{position}], which is a {type(value).__name__}: "
            "give arrays, numbers, tuples or the containers of numba.typed"
        ) from None


@lru_cache(maxsize=64)
def _compiled(function: Any, kinds: Any, dtype: Any, n: int, width: int) -> Any:
    """`evaluate` for a function and the types of its arguments."""
    wanted = _declared_dtype(function) or dtype
    returned = _return_type(function, types.Array(numba.from_dtype(wanted), 1, "C"), kinds)
    converts, is_sequence = wanted != dtype, _is_sequence(returned, width)
    load, wrong_count = _loader(kinds), _wrong_count(width)

    def evaluate(row_address: Any, values_address: Any, args_address: Any) -> None:
        row = _array_at(row_address, n, dtype)
        if converts:
            answer = function(row.astype(wanted), *load(args_address))
        else:
            answer = function(row, *load(args_address))
        if is_sequence:
            if len(answer) != width:
                raise ValueError(wrong_count)
            for k in range(width):
                _store(values_address, k, answer[k])
        else:
            _store(values_address, 0, answer)

    return numba.njit(types.none(*ADDRESSES), no_cpython_wrapper=True, no_cfunc_wrapper=True)(
        evaluate
    )


def _declared_dtype(function: Any) -> Any:
    """The entries that explicit signatures want in the row, if the function has any."""
    if getattr(function, "_can_compile", True):
        return None
    rows = [signature[0] for signature in function.signatures if signature]
    names = [row.dtype.name for row in rows if isinstance(row, types.Array) and row.ndim == 1]
    return np.dtype(max(names, key=("bool", "int32").__contains__)) if names else None


def _return_type(function: Any, row: Any, kinds: Any) -> Any:
    """This compiles the function, unless that has been done."""
    given = (row, *kinds)
    try:
        signature = numba.typeof(function).get_call_type(cpu_target.typing_context, given, {})
    except (NumbaError, TypeError) as error:
        raise TypeError(
            f"numba cannot compile function for {given}. {ROW_ADVICE}. {error}"
        ) from error
    if signature is None:
        raise TypeError(f"none of function's signatures takes {given}. {ROW_ADVICE}")
    return signature.return_type


def _is_sequence(returned: Any, width: int) -> bool:
    """Whether the function returns values whose number is known only when it is called."""
    is_array = isinstance(returned, types.Array) and returned.ndim == 1
    is_sequence = is_array or isinstance(returned, types.List | types.ListType)
    entries = list(returned) if isinstance(returned, types.BaseTuple) else [returned]
    entries = [types.unliteral(each) for each in ([returned.dtype] if is_sequence else entries)]
    if not all(isinstance(entry, NUMBERS) for entry in entries):
        raise TypeError(
            f"function must return a tuple, an array or a list of numbers, not {returned}. "
            + ROW_ADVICE
        )
    if not is_sequence and len(entries) != width:
        raise ValueError(f"{_wrong_count(width)}, not {len(entries)}")
    if all(isinstance(entry, types.Boolean) for entry in entries):
        raise TypeError(
            "function must return numbers, not bools; a constraint is met at 0 or below"
        )
    return is_sequence


def _wrong_count(width: int) -> str:
    return f"function must return n_obj + n_constraints = {width} values"


@cache
def _entry() -> Any:
    signature = types.intc(types.voidptr, *ADDRESSES)
    return numba.cfunc(signature)(lambda function, row, out, args: _call(function, row, out, args))


@lru_cache(maxsize=64)
def _holder(kinds: Any) -> Any:
    """`hold(address, args, keep)` stores the arguments and a reference to each, or drops those."""
    signature = types.none(types.uintp, kinds, types.boolean)
    return numba.njit(signature)(lambda address, args, keep: _hold(address, args, keep))


@intrinsic
def _call(typing: Any, function: Any, row: Any, values: Any, args: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        convention = context.call_conv
        kind = convention.get_function_type(types.none, ADDRESSES).as_pointer()
        callee = builder.bitcast(given[0], kind)
        status, _ = convention.call_function(builder, callee, types.none, ADDRESSES, given[1:])
        with cgutils.if_unlikely(builder, status.is_error):
            python = context.get_python_api(builder)
            gil = python.gil_ensure()
            convention.raise_error(builder, python, status)
            python.gil_release(gil)
        return builder.sext(status.is_error, context.get_value_type(types.intc))

    return types.intc(function, row, values, args), generate


@intrinsic
def _hold(typing: Any, address: Any, args: Any, keep: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        place = builder.inttoptr(given[0], given[1].type.as_pointer())
        with builder.if_else(given[2]) as (keeping, dropping):
            with keeping:
                context.nrt.incref(builder, args, given[1])
                builder.store(given[1], place)
            with dropping:
                context.nrt.decref(builder, args, builder.load(place))
        return context.get_dummy_value()

    return types.none(address, args, keep), generate


def _loader(kinds: Any) -> Any:
    @intrinsic
    def load(typing: Any, address: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            place = builder.bitcast(given[0], context.get_value_type(kinds).as_pointer())
            args = _uncounted(context, builder, kinds, builder.load(place))
            context.nrt.incref(builder, kinds, args)
            return args

        return kinds(address), generate

    return load


def _uncounted(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """The value with arrays that count no references, since threads would contend for the count."""
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo = cgutils.get_null_value(array.meminfo.type)
        array.parent = cgutils.get_null_value(array.parent.type)
        return array._getvalue()
    if isinstance(kind, types.BaseTuple):
        for i, part in enumerate(kind):
            entry = _uncounted(context, builder, part, builder.extract_value(value, i))
            value = builder.insert_value(value, entry, i)
    return value


@intrinsic
def _array_at(typing: Any, address: Any, n: Any, dtype: Any) -> Any:
    """As `numba.carray`, which takes longer to compile."""
    kind = types.Array(dtype.dtype, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        size = context.get_abi_sizeof(context.get_data_type(kind.dtype))
        size = context.get_constant(types.intp, size)
        data = builder.bitcast(given[0], array.data.type)
        context.populate_array(
            array, data=data, shape=[given[1]], strides=[size], itemsize=size, meminfo=None
        )
        return array._getvalue()

    return kind(address, types.intp, dtype), generate


@intrinsic
def _store(typing: Any, address: Any, first: Any, values: Any) -> Any:
    """Write a number, or those of a tuple, as float64 from this position on."""
    is_tuple = isinstance(values, types.BaseTuple)

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        place = builder.bitcast(given[0], context.get_value_type(types.float64).as_pointer())
        place = builder.gep(place, [given[1]])
        entries = cgutils.unpack_tuple(builder, given[2]) if is_tuple else [given[2]]
        for k, (entry, kind) in enumerate(
            zip(entries, values if is_tuple else [values], strict=True)
        ):
            number = context.cast(builder, entry, kind, types.float64)
            builder.store(number, cgutils.gep_inbounds(builder, place, k))
        return context.get_dummy_value()

    return types.none(address, types.intp, values), generate
