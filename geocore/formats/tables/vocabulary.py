"""The words of column headings in English and Turkish, and what they mean together.

A word stands for a tag, and the tags of a heading give its quantity. Words are written in lower case, without accents
and without the blanks of a phrase. A word that is not here is never dropped: it becomes a question.
"""

from geocore.formats.units import SYMBOLS

WORDS = {
    # Names and text
    "point": "point points pt pnt nokta noktasi noktalar site benchmark bm roper marker punkt punto",
    "station": "station stn sta stat istasyon",
    "name": "id name label ad adi isim ismi nn nno pid",
    "number": "no nr number num numara numarasi",
    "serial": "sira sno slno index fid objectid",
    "block": "ada block",
    "parcel": "parsel parcel lot",
    "corner": "kose corner vertex",
    "code": "code kod kodu feature",
    "description": "description desc descr remark remarks note notes comment comments aciklama aciklamalar dusunceler",
    # Coordinates
    "east": "east easting eastings saga dogu",
    "north": "north northing northings yukari kuzey",
    "south": "south guney",
    "west": "west bati",
    "lat": "lat latitude enlem phi fi φ",
    "lon": "lon long lng longitude boylam lambda lamda λ",
    "cartesian": "ecef cartesian geocentric kartezyen jeosentrik",
    "azimuth": "azimuth az bearing azimut semt",
    "zenith": "zenith zenit basucu",
    "radius": "radius rho ρ yaricap",
    # Heights
    "height": "height heights ht hgt hght yukseklik yuksekligi yuk yuks",
    "elevation": "elevation elev ele el altitude irtifa level rl kot kotu rakim",
    "up": "up",
    "ellipsoidal": "ellipsoidal ellipsoid ell ellip elip elips elipsoit elipsoid elipsoidal hae",
    "orthometric": "orthometric ortho orth ortometrik orto ort deniz msl amsl asl sealevel abovegeoid tudka tudka99 "
    "navd navd88 ngvd29 ahd odn normalheight",
    "levelled": "levelled leveled levelling leveling lev spirit nivelman niv geometrik",
    "gnss": "gnss gps rtk cors tusaga",
    "geoid": "geoid geoidal undulation separation sep jeoit jeoid ondulasyon ondulasyonu",
    "model": "model modelled modeled modelden gravimetric gravimetrik",
    "pole": "pole rod antenna ant anten jalon prism prizma reflector reflektor arp apc hr phase phasecenter "
    "phasecentre",
    "staff": "staff mira",
    "instrument": "instrument inst alet hi",
    # Levelling
    "from": "from start baslangic nereden noktadan durulan",
    "to": "to end bitis nereye noktaya bakilan",
    "bn": "bn",
    "back": "back backward backsight backsights bs geri",
    "fore": "fore foresight foresights fs ileri",
    "forward": "forward fwd",
    "intermediate": "intermediate intersight inter int is ifs ims sideshot ara",
    "middle": "middle mid centre center orta",
    "upper": "upper top ust",
    "lower": "lower bottom bot",
    "alt": "alt",  # Turkish for lower, and short for altitude
    "outward": "gidis",
    "return": "return donus",
    "rise": "rise",
    "fall": "fall",
    "delta": "delta δ displacement coseismic",
    "difference": "difference diff fark farki farklari",
    "length": "length len dist distance distances hd uzunluk uzunlugu mesafe mesafesi mesafeler uzaklik",
    "chainage": "chainage cumulative total toplam baslangica kilometraj",
    "setups": "setups setup stations kurulum aletkurma",
    "count": "count sayisi adedi",
    "weight": "weight agirlik",
    # Time and motion
    "epoch": "epoch t0 date year epok epoku epogu tarih tarihi",
    "valid": "valid",
    "quake": "quake earthquake deprem",
    "velocity": "velocity vel rate hiz hizi hizlari",
    "after": "after post sonra sonrasi",
    # Precision
    "sigma": "sigma σ sig sd sdv std stdv stdev stddev sdev standarddeviation rms rmse error err accuracy acc "
    "precision prec uncertainty unc quality koh ortalamahata standartsapma hata hatasi hassasiyet dogruluk",
    "plan": "horizontal horiz horz hor hz lateral planimetric plan position posn pos 2d xy yatay konum",
    "vertical": "vertical vert vt 1d dusey",
    "spatial": "3d",
    # Sides of a transformation
    "source": "src source old origin original orig initial input before first 1st pixel kaynak eski ilk birinci once "
    "onceki girdi",
    "target": "dst dest destination target tgt new out output transformed second 2nd hedef yeni son ikinci sonraki "
    "donusmus donusturulmus cikti",
    "one": "1 i",
    "two": "2 ii",
    # Columns that speak of the others
    "zone": "zone dilim band",
    "meridian": "dom meridian centralmeridian meridyen meridyeni ortameridyen ortameridyeni lon0",
    "system": "datum crs cs srs srid epsg frame coordinatesystem koordinatsistemi projection projeksiyon",
    "hemisphere": "hemisphere hem hemi ns ew yarikure",
    "unit": "unit units birim birimi",
    "enable": "enable enabled use active include kullan aktif",
    "fixed": "fixed sabit",
    "day": "doy gun",
    "solution": "solution status fix cozum durum",
    "negative": "negative neg negatif",
    # Words that only tell one group of columns from another
    "local": "local plant yerel lokal mevzi imar measured observed obs olculen",
    "national": "grid national map global world ulke memleket kadastro known given bilinen",
    "label": "ground project geodetic geographic cografi jeodezik projected adjusted adj final computed calculated "
    "reduced mean average avg kesin dengeli dengelenmis hesaplanan ortalama design stake staked asbuilt existing "
    "invert proje zemin arazi kapak siyah kirmizi",
    # Words that change nothing
    "filler": "of the in above at per coordinate coordinates coord coords koor koord koordinat koordinati koordinatlar "
    "koordinatlari value deger degeri degerleri system sys sistem sistemi decimal dec ondalik reading readings "
    "okuma okumasi okumalar okumalari sight wire hair stadia kil line hat gecki section slope egik angle acisi "
    "ref reference referans olcu survey observation positive run boyu",
    # With one of these, a column holds something else than its other words say.
    "foreign": "base baz offset correction corr cor covariance cov residual res duzeltme duzeltmesi closure misclosure "
    "kapanma tolerance tolerans sinir siniri limit tilt scale olcek factor mount averaging gozleme "
    "gozlem duzlemi min max minimum maximum minus free alone percent",
    # Columns that no tool reads
    "aside": "baseline correlation korelasyon dop pdop hdop vdop gdop tdop satellites sats sat sv svs uydu samples "
    "epochs time duration saat zaman sure age convergence yakinsama cut fill depth derinlik area alan collimation hpc "
    "temperature sicaklik pafta domes speed heading pitch roll",
}
WORDS |= {letter: letter for letter in "xyzhenuvslwdptrkgbo"}

# Abbreviations that stand for several words.
COMPOUNDS = {
    "dh": "delta h",
    "db": "back length",
    "df": "fore length",
    "topoint": "to point",
    "toid": "to name",
    "tostation": "to station",
    "hrms": "h sigma",
    "vrms": "v sigma",
    "vsdv": "v sigma",
    "cq": "sigma",
    "ellh": "ellipsoidal h",
    "go": "g",
    "oo": "o",
    "io": "g",
    "qlty": "sigma",
    "hel": "ellipsoidal h",
    "eht": "ellipsoidal height",
    "oht": "orthometric height",
    "vv": "velocity up",
    "vr": "velocity up",
    "vk": "velocity north",
}
for _letter in "xyzenuh":
    COMPOUNDS |= {f"{start}{_letter}": f"sigma {_letter}" for start in ("s", "m", "σ")}
    COMPOUNDS |= {f"{start}v{_letter}": f"sigma velocity {_letter}" for start in ("s", "m", "σ", "sig", "sigma", "sd")}
    COMPOUNDS |= {f"v{_letter}": f"velocity {_letter}", f"d{_letter}": f"delta {_letter}"}
    COMPOUNDS |= dict.fromkeys((f"{_letter}dot", f"d{_letter}dt"), f"velocity {_letter}")
    COMPOUNDS |= {f"δ{_letter}": f"delta {_letter}", f"v{_letter}2": f"velocity after {_letter}"}
for _axis in ("east", "north", "up", "lat", "lon"):
    COMPOUNDS |= {f"s{_axis}": f"sigma {_axis}", f"v{_axis}": f"velocity {_axis}", f"d{_axis}": f"delta {_axis}"}

UNITS = {
    "m": "m metre metres meter meters mt",
    "dm": "dm decimetres decimeters desimetre",
    "cm": "cm centimetre centimetres centimeter centimeters santimetre",
    "mm": "mm millimetre millimetres millimeter millimeters milimetre",
    "km": "km kilometre kilometres kilometer kilometers",
    "ft": "ft feet foot",
    "ift": "ift ifeet intft intlft ftint ftintl intfeet intlfeet internationalft internationalfeet internationalfoot",
    "usft": "usft ftus sft usf usfeet usfoot feetus footus surveyft surveyfeet surveyfoot ussurveyft ussurveyfeet "
    "ussurveyfoot ussft",
    "in": "inch inches inc",
    "yd": "yd yds yard yards",
    "mi": "mi mile miles",
    **{unit: symbol.lower() for unit, symbol in SYMBOLS.items() if "_" in unit or unit == "link"},
    "deg": "deg degree degrees derece dd",
    "dms": "dms sexagesimal",
    "gon": "gon gons grad grads gradian gradians",
    "rad": "rad radian radians radyan",
    "min": "arcmin minutes dakika",
    "sec": "arcsec sec seconds saniye",
    # Units of which there are several sizes, or that no list of points should have
    "strange": "chain chains ch link links lk lks fathom fathoms furlong furlongs perch perches vara varas cubit "
    "cubits toise klafter arsin kulac endaze ayak nm nmi μm um micron mil mils mas mgon cc gpu gpm day days month week",
}

# The tags that point along an axis, in the order in which they count: in "Y (east)" the word beats the letter.
_AXES = (
    ("east|lon", "east"),
    ("north|lat", "north"),
    ("up|vertical|height|elevation|ellipsoidal|orthometric", "up"),
    ("x", "x"),
    ("y", "y"),
    ("z", "z"),
    ("e", "east"),
    ("n", "north"),
    ("u|h", "up"),
)
# Quantities with an axis: the tags, and the quantity with the axis's name or letter.
_VECTORS = (
    ("sigma velocity", "sigma_v{letter}"),
    ("sigma v", "sigma_v{letter}"),
    ("sigma", "sigma_{axis}"),
    ("velocity after", "v{letter}_after"),
    ("velocity two", "v{letter}_after"),
    ("velocity", "v{letter}"),
    ("v", "v{letter}"),
    ("delta", "d{letter}"),
)

# The first row whose tags a heading has gives its quantity. "a|b" is either tag. "other" is understood and never read.
_HEIGHT, _NAME = "height|elevation|h|z", "point|station|name|number"
_FORE = "fore|forward"
MEANINGS = (
    ("foreign|aside", "other"),
    ("pole|instrument unit", "other"),
    ("unit", "unit"),
    ("sigma plan vertical|height", "other"),
    ("sigma spatial", "other"),
    ("sigma plan", "sigma_plan"),
    ("sigma x y", "sigma_plan"),
    ("sigma delta h", "sigma"),
    ("back|return|fore|forward|outward sigma", "other"),
    ("back|return delta|difference", "dh_back"),
    ("delta h|height|elevation", "dh"),
    ("difference h|height|elevation", "dh"),
    *(
        (f"{tags} {pointing}", quantity.format(axis=axis, letter=axis[0]))
        for tags, quantity in _VECTORS
        for pointing, axis in _AXES
    ),
    ("sigma v|vertical", "sigma_up"),
    ("sigma", "sigma"),
    ("velocity", "other"),
    ("valid from", "valid_from"),
    ("valid to", "valid_to"),
    ("back length|s|d", "back_length"),
    (f"{_FORE} length|s|d", "fore_length"),
    ("return length|s|d", "other"),
    ("chainage", "chainage"),
    ("middle length", "side_length"),
    ("length", "length"),
    (f"back {_NAME}", "from"),
    (f"{_FORE} {_NAME}", "to"),
    ("back upper", "back_upper"),
    ("back lower|alt", "back_lower"),
    (f"{_FORE} upper", "fore_upper"),
    (f"{_FORE} lower|alt", "fore_lower"),
    ("intermediate|middle upper|lower|alt", "other"),
    ("back|fore|forward elevation", "other"),
    ("back", "back"),
    ("fore", "fore"),
    ("forward", "forward"),
    ("outward", "dh"),
    ("return", "dh_back"),
    ("intermediate|middle point", "other"),
    ("meridian", "meridian"),
    ("intermediate|middle", "intermediate"),
    ("rise fall", "dh"),
    ("rise", "rise"),
    ("fall", "fall"),
    ("difference", "difference"),
    ("delta", "difference"),
    (f"instrument {_NAME}", "serial"),
    ("instrument", "pole"),
    ("staff height", "pole"),
    ("pole ellipsoidal|orthometric|elevation", "antenna"),
    ("pole", "pole"),
    ("lat|lon hemisphere", "hemisphere"),
    ("lat", "lat"),
    ("lon", "lon"),
    ("orthometric", "orthometric"),
    ("geoid ellipsoidal", "geoid"),
    ("geoid h|elevation", "orthometric"),
    ("geoid", "geoid"),
    ("model n", "geoid"),
    (f"levelled {_HEIGHT}", "orthometric"),
    ("gnss levelled", "geoid"),
    (f"model {_HEIGHT}", "orthometric"),
    ("model", "geoid"),
    ("north south", "hemisphere"),
    ("n s", "hemisphere"),
    ("e w", "hemisphere"),
    ("h e", "ellipsoidal"),
    ("h o", "orthometric"),
    ("east", "east"),
    ("north", "north"),
    ("x", "x"),
    ("y", "y"),
    ("e", "east"),
    ("n name|number|point", "id"),
    ("n", "n"),
    ("levelled", "orthometric"),
    ("ellipsoidal", "ellipsoidal"),
    ("gnss height|elevation|h", "ellipsoidal"),
    ("elevation|alt", "elevation"),
    ("h", "h"),
    ("height", "height"),
    ("z", "z"),
    ("up|u", "up"),
    ("azimuth", "azimuth"),
    ("zenith", "zenith"),
    ("radius|r", "radius"),
    ("quake", "quake"),
    ("epoch|t", "epoch"),
    ("station count", "setups"),
    ("setups number|name", "serial"),
    ("setups", "setups"),
    ("count", "other"),
    ("weight", "weight"),
    ("zone", "zone"),
    ("system", "system"),
    ("hemisphere", "hemisphere"),
    ("enable", "enable"),
    ("fixed", "fixed"),
    ("day", "day"),
    ("solution", "solution"),
    ("description", "description"),
    ("code", "code"),
    ("serial", "serial"),
    ("s number", "serial"),
    ("block|parcel|corner", "part"),
    ("from", "from"),
    ("to", "to"),
    ("bn", "bn"),
    ("point|station|name", "id"),
    ("number", "number"),
    ("s|l|d", "length"),
    ("w|p", "weight"),
    ("gnss", "ellipsoidal"),
    ("target", "to"),
    ("g|o", "letter"),  # settled by the columns beside it
)

# Tags that may be left over without a question, since they only repeat or qualify the quantity.
_EVERYWHERE = "label local national filler staff point station source target one two from to gnss levelled model after"
_SIGHTS = "middle pole fore forward outward intermediate"
SPARE_EVERYWHERE = frozenset(_EVERYWHERE.split())
SPARE = (
    ("east|north|x|y|z|n", "x y z e n cartesian plan spatial"),
    ("lat|lon", "x y b l north south east west n s e w k g d negative ellipsoidal"),
    ("height|elevation|h|up|ellipsoidal|orthometric|antenna|pole", "height elevation h z u up vertical alt geoid pole"),
    ("meridian", "zone middle"),
    ("geoid", "height n ellipsoidal"),
    ("(sigma|v|d).*", "x y z e n u h v up height elevation vertical delta difference quake forward outward fore"),
    ("(back|fore|side|intermediate|length|chainage).*", f"{_SIGHTS} s l d length plan"),
    ("id|number|serial|part|from|to|code|description", "name number code"),
    ("epoch|quake", "epoch t"),
    ("setups|weight", "count number w p"),
)
