"""A few place names are enough to tell a code page."""

import pytest

import fvrptw_fast as fv

NAMES = {
    "cp1250": [
        *("Plzeň", "Třebíč Děčín", "České Budějovice", "Přerov", "Kroměříž Žatec", "Havířov"),
        *("Łódź Kraków", "Gdańsk", "Poznań", "Wrocław", "Częstochowa Elbląg", "Świdnica Toruń"),
        *("Győr Pécs", "Košice Žilina", "Petrović", "Varaždin Čakovec", "Braşov Piteşti"),
    ],
    "cp1254": ["Kad\u0131köy", "Beşiktaş Üsküdar", "İzmir Muğla", "ŞİŞLİ ÇARŞI"],
    "cp1252": [
        *("Café Müller", "Søren García", "Crème brûlée à Besançon", "São João Simões", "Peña"),
        *("Forlì Cantù Nicolò", "Århus Næstved Tromsø", "Nº 5 Straße", "Liège L'Haÿ", "Où Cœur"),
        *("Þórshöfn Ísafjörður", "Sant Adrià de Besòs", "Føie Café Peña", "Bêta 5 m³ £20"),
    ],
    "cp1251": ["Булочная на углу"],
}


@pytest.mark.parametrize(
    ("page", "name"), [(page, name) for page, names in NAMES.items() for name in names]
)
def test_names_come_out_as_they_were_typed(file, page, name):
    assert fv.read(file("a.csv", f"id,x,y\nDepot,0,0\n{name},3,4\n", page)).ids[1] == name


def test_two_equally_likely_readings_are_not_guessed_between(file):
    with pytest.raises(fv.InputError, match="'Ţiţli' or 'Şişli'; give encoding=\"cp1250\" or"):
        fv.read(file("a.csv", "id,x,y\nDepot,0,0\nŞişli,3,4\n", "cp1254"))


def test_an_error_in_guessed_text_names_the_guess(file):
    with pytest.raises(fv.InputError, match=r"(?s)not a number.*read as cp1252.*encoding="):
        fv.read(file("a.csv", "id,x,y\nDepot,0,0\nCafé,3,four\n", "cp1252"))
