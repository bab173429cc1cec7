import pytest
from pydantic import ValidationError

from engine.project.bearings.spherical import Inside, SphericalRoller

# SKF's General Catalogue: bore, outer diameter, width, e, C and C0 of 240/630, 230/600 and 231/750.
PAGES = [(630, 920, 290, 0.28, 8800, 18000), (600, 870, 200, 0.22, 6000, 11400), (750, 1220, 365, 0.28, 13800, 29000)]
KEYS = ("bore_mm", "outer_diameter_mm", "width_mm", "e", "dynamic_rating_kn", "static_rating_kn")


def from_page(page=PAGES[2], **changes):
    return SphericalRoller(**dict(zip(KEYS, page, strict=True)) | changes)


@pytest.mark.parametrize("page", PAGES)
def test_a_catalogue_page_gives_an_inside_that_earns_its_ratings(page):
    item = from_page(page)
    model = item.model()

    assert model.geometric_static_rating == pytest.approx(1e3 * page[5], rel=0.01)
    assert 1.0 < 1e3 * page[4] / model.geometric_dynamic_rating < 1.2  # makers rate above the formula
    assert set(Inside._fields) <= set(item.estimates())
    assert item.model().dynamic_rating == 1e3 * page[4]


@pytest.mark.parametrize("page", PAGES)
def test_without_ratings_the_estimate_comes_within_a_tenth_of_the_static_one(page):
    model = from_page(page, dynamic_rating_kn=None, static_rating_kn=None).model()

    assert model.static_rating == pytest.approx(1e3 * page[5], rel=0.1)


def test_what_is_entered_is_kept_and_the_rest_follows_it():
    item = from_page(roller_diameter_mm=100, inner_contour_radius_mm=540)

    assert not {"roller_diameter_mm", "inner_contour_radius_mm"} & set(item.estimates())
    assert item.inside().rollers_per_row > from_page().inside().rollers_per_row
    assert item.inside().roller_contour_radius_mm == pytest.approx(0.97 * 540)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rollers_per_row": 40}, "do not fit on a pitch diameter.*fewer or smaller"),
        ({"roller_length_mm": 200}, "do not fit in a width"),
        ({"roller_contour_radius_mm": 600}, "must be smaller than the raceways'"),
        ({"roller_contour_radius_mm": 40}, "leaves nothing of a roller"),
        ({"e": None}, "Enter the contact angle, or the catalogue's e"),
        ({"width_mm": None}, "Enter the roller length, or the catalogue's width"),
        ({"bore_mm": None}, "bore and outer diameter"),
        ({"outer_diameter_mm": 700}, "larger than the bore"),
        ({"roller_diameter_mm": 990}, "do not fit"),
    ],
)
def test_a_bearing_that_cannot_be_built_is_explained(changes, words):
    with pytest.raises(ValidationError, match=words):
        from_page(**changes)
