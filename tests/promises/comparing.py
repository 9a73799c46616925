"""What a surface has lost since it was recorded. Anything may be added, unless it is required."""


def broken_promises(promised, current):
    """A sentence for each break, in any of the sections of `promised`."""
    breaks = []
    for section, entries in promised.items():
        if section == "arguments":
            breaks += _changed_calls(entries, current.get(section, {}))
        else:
            breaks += _lost(entries, current.get(section), section)
    breaks += _newly_required_flags(promised.get("commands", {}), current.get("commands", {}))
    breaks += _reordered_columns(promised.get("views", {}), current.get("views", {}))
    return breaks


def _lost(promised, current, path):
    if current is None:
        yield f"{path} is gone"
    elif isinstance(promised, dict):
        for key, value in promised.items():
            yield from _lost(value, current.get(key), f"{path} > {key}")
    else:
        yield from (f"{path} has lost {each}" for each in promised if each not in current)


def _changed_calls(promised, current):
    for function, arguments in promised.items():
        if function not in current:
            yield f"{function} is gone"
            continue
        now = current[function]
        for name, before in arguments.items():
            if name not in now:
                yield f"{function} has lost the argument {name}"
            elif not _still_takes(before, now[name]):
                yield f"{function}: {name} was `{before}`, and is `{now[name]}`"
        for name in now.keys() - arguments.keys():
            if " = " not in now[name]:
                yield f"{function} has a new required argument, {name}"


def _still_takes(before, now):
    """An argument may gain a default, or another way of being passed."""
    (old_ways, _, old_default), (ways, _, default) = before.partition(" = "), now.partition(" = ")
    return set(old_ways.split(", ")) <= set(ways.split(", ")) and old_default in ("", default)


def _newly_required_flags(promised, current):
    for command, flags in promised.items():
        for flag, facts in current.get(command, {}).items():
            if flag not in flags and "optional" not in facts:
                yield f"{command} newly requires {flag}"


def _reordered_columns(promised, current):
    """A new column may go anywhere, but the old ones keep their order."""
    for view, columns in promised.items():
        now = [column for column in current.get(view, {}) if column in columns]
        if now != [column for column in columns if column in now]:
            yield f"the columns of {view} have changed their order"
