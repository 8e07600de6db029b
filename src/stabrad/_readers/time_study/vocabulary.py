"""The words of time studies, written as in the vocabulary of task tables."""

RATING = """
    rating* performance pace_rating speed_rating leistungsgrad leistungsfaktor lg allure
    valoración calificación ritmo avaliação rendimento tempo_pracy performans темп* penyesuaian
    评比* 評比* 评定* レーティング レイティング 레이팅
"""
ALLOWANCE = """
    allowance* allow pfd pf_d verteilzeit* zuschlag* majoration* suplemento* tolerância* holgura*
    maggiorazion* toeslag* naddatek kelonggaran 宽放* 寬放* 余裕* 여유*
"""
FACTOR = "factor* faktor* facteur* fator* multiplier"
# A rating on one of these scales is no share of the standard pace.
OTHER_SCALE = "bedaux 60_80 75_100 100_133 westinghouse"
# Times that have their rating in them already, and those that have their allowance too.
RATED = "normal* basic rated grundzeit* 正常 正味"
STANDARD = """
    standard* std sam smv allowed vorgabe* estándar padrão baku стандарт* 标准 標準 표준
"""
OBSERVED = """
    new observ* obs measur* actual stopwatch reading* neu* gemessen* ist istzeit* nouveau nouvel*
    mesur* relevé* nuev* medid* nov? nuov? misurat* новое 新 实测 實測 実測 観測 观测
"""
OLD = "old previous prev former before was current existing alt* bisher* ancien* anterior* 原 旧 舊"
# With a number, these head one of several readings. Alone, they head the count of a task's rows.
READING = """
    cycle* reading* obs observation* trial* run sample* lap measurement* rep repeat t r c
    messung* zyklus ablesung* mesure* relevé* ciclo* lectura* leitura* medición замер* 次 回
"""
PRODUCT = """
    product* model* variant* style produkt* modell* produit* producto* produto* prodott*
    产品 製品 品种
"""
STATISTIC = "range sd stdev* std_dev* standard_dev* deviation median sigma variance cv n"
