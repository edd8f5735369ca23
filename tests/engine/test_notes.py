import copy
import json
import pickle

from engine.notes import Note, with_subject

FROZEN = Note("The price is frozen.", "frozen end", "Upload a newer file.")


def test_a_note_is_its_whole_text_to_a_program():
    assert isinstance(FROZEN, str)
    assert json.dumps(FROZEN) == '"The price is frozen. Upload a newer file."'


def test_the_fields_survive_a_copy_another_process_and_a_subject():
    for note in (copy.deepcopy(FROZEN), pickle.loads(pickle.dumps(FROZEN))):
        assert (note, note.kind, note.statement) == (FROZEN, "frozen end", "The price is frozen.")
    named = with_subject("Maize", FROZEN)
    assert (named.statement, named.remedy) == ("Maize: The price is frozen.", FROZEN.remedy)
