"""`headend`, with bugs that strike only the runs whose titles name them, and a short wait for a locked database."""

import os
import sys

import django
from django.conf import settings
from django.core.management import execute_from_command_line


def strike(owner, name, applies):
    sound = getattr(owner, name)

    def faulty(*arguments):
        if applies(*arguments):
            raise RuntimeError(f"a bug in {name}")
        return sound(*arguments)

    setattr(owner, name, faulty)


def plant_bugs():
    from trainer.runs import store
    from trainer.runs.live import LiveRun
    from trainer.runs.models import Record

    def titled(record_id, title):
        return Record.objects.filter(pk=record_id, title=title).exists()

    strike(LiveRun, "advance_in_stages", lambda live, _: live.run.scenario.title == "Stepping" and live.run.commands)
    strike(LiveRun, "hold", lambda live, _: live.run.scenario.title == "Stopping")
    strike(store, "_page", lambda record_id, _: titled(record_id, "Saving"))


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "trainer.settings"
    settings.DATABASES["default"]["OPTIONS"]["timeout"] = 2
    django.setup()
    plant_bugs()
    execute_from_command_line(sys.argv)
