"""Places that the EPSG dataset does not name: Türkiye's provinces, and countries in Turkish."""

# Each province's seat, to a tenth of a degree. Model-compiled; they only order the picker's list.
_SEATS = """
adana 37.0 35.3, adiyaman 37.8 38.3, afyonkarahisar 38.8 30.5, afyon 38.8 30.5, agri 39.7 43.1, aksaray 38.4 34.0,
amasya 40.7 35.8, ankara 39.9 32.9, antalya 36.9 30.7, ardahan 41.1 42.7, artvin 41.2 41.8, aydin 37.8 27.8,
balikesir 39.6 27.9, bartin 41.6 32.3, batman 37.9 41.1, bayburt 40.3 40.2, bilecik 40.1 30.0, bingol 38.9 40.5,
bitlis 38.4 42.1, bolu 40.7 31.6, burdur 37.7 30.3, bursa 40.2 29.1, canakkale 40.2 26.4, cankiri 40.6 33.6,
corum 40.5 35.0, denizli 37.8 29.1, diyarbakir 37.9 40.2, duzce 40.8 31.2, edirne 41.7 26.6, elazig 38.7 39.2,
erzincan 39.7 39.5, erzurum 39.9 41.3, eskisehir 39.8 30.5, gaziantep 37.1 37.4, giresun 40.9 38.4,
gumushane 40.5 39.5, hakkari 37.6 43.7, hatay 36.2 36.2, igdir 39.9 44.0, isparta 37.8 30.6, istanbul 41.0 29.0,
izmir 38.4 27.1, kahramanmaras 37.6 36.9, karabuk 41.2 32.6, karaman 37.2 33.2, kars 40.6 43.1, kastamonu 41.4 33.8,
kayseri 38.7 35.5, kilis 36.7 37.1, kirikkale 39.8 33.5, kirklareli 41.7 27.2, kirsehir 39.1 34.2, kocaeli 40.8 29.9,
konya 37.9 32.5, kutahya 39.4 30.0, malatya 38.4 38.3, manisa 38.6 27.4, mardin 37.3 40.7, mersin 36.8 34.6,
mugla 37.2 28.4, mus 38.7 41.5, nevsehir 38.6 34.7, nigde 38.0 34.7, ordu 41.0 37.9, osmaniye 37.1 36.2,
rize 41.0 40.5, sakarya 40.8 30.4, samsun 41.3 36.3, sanliurfa 37.2 38.8, siirt 37.9 41.9, sinop 42.0 35.2,
sirnak 37.5 42.5, sivas 39.8 37.0, tekirdag 41.0 27.5, tokat 40.3 36.6, trabzon 41.0 39.7, tunceli 39.1 39.5,
usak 38.7 29.4, van 38.5 43.4, yalova 40.7 29.3, yozgat 39.8 34.8, zonguldak 41.5 31.8
"""
PROVINCES = {name: (float(north), float(east)) for name, north, east in map(str.split, _SEATS.split(","))}

# Words as users type them, in lower case and without accents, and as the dataset has them.
SYNONYMS = {
    **{"itrf96": "turef", "cografi": "geodetic", "geographic": "geodetic", "enlem": "geodetic", "boylam": "geodetic"},
    **{"lat": "geodetic", "lon": "geodetic", "latitude": "geodetic", "longitude": "geodetic", "gps": "wgs84"},
    **{"xyz": "geocentric", "kartezyen": "geocentric", "jeosentrik": "geocentric", "yermerkezli": "geocentric"},
    **{
        "web": "pseudo",
        "dilim": "zone",
        "gk": "gauss",
        "turkiye": "turkey",
        "avrupa": "europe",
        "dunya": "world",
        "abd": "usa",
    },
    **{"almanya": "germany", "arnavutluk": "albania", "avusturya": "austria", "azerbaycan": "azerbaijan"},
    **{"bulgaristan": "bulgaria", "cezayir": "algeria", "fransa": "france", "gurcistan": "georgia"},
    **{"hollanda": "netherlands", "ingiltere": "britain", "irak": "iraq", "ispanya": "spain", "isvicre": "switzerland"},
    **{"italya": "italy", "katar": "qatar", "kazakistan": "kazakhstan", "kibris": "cyprus", "misir": "egypt"},
    **{"ozbekistan": "uzbekistan", "polonya": "poland", "romanya": "romania", "rusya": "russia", "suriye": "syria"},
    **{"suudi": "saudi", "ukrayna": "ukraine", "yunanistan": "greece"},
}
