"""A cached property for objects of which a table makes thousands."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:
    import functools

    class cached_property(functools.cached_property):
        """The standard one without its lock, as Python 3.12 has it. In 3.11 the lock doubles its cost."""

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            """Work the value out, and keep it in the instance, where it is found from then on."""
            if instance is None:
                return self
            value = instance.__dict__[self.attrname] = self.func(instance)
            return value
